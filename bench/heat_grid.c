#define N 900
/* Two-dimensional arrays: N Jacobi sweeps of heat flow over a plate with one hot edge. */
#include <stdio.h>

#define WIDTH 200

static void sweep(double from[WIDTH][WIDTH], double to[WIDTH][WIDTH]) {
    for (int row = 1; row < WIDTH - 1; row++)
        for (int col = 1; col < WIDTH - 1; col++)
            to[row][col] = (from[row - 1][col] + from[row + 1][col] + from[row][col - 1] + from[row][col + 1]) / 4;
}

int main(void) {
    static double plate[WIDTH][WIDTH], next[WIDTH][WIDTH];
    for (int col = 0; col < WIDTH; col++) plate[0][col] = next[0][col] = 100;
    for (int pass = 0; pass < N / 2; pass++) {
        sweep(plate, next);
        sweep(next, plate);
    }
    double heat = 0;
    for (int i = 0; i < WIDTH; i++)
        for (int j = 0; j < WIDTH; j++) heat += plate[i][j];
    printf("heat %ld\n", (long)(heat * 1000));
    return 0;
}
