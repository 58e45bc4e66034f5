#define N 1150
/* Floating-point loops: the Mandelbrot set on an N by N grid. */
#include <stdio.h>

#define LIMIT 100

int main(void) {
    long inside = 0, total = 0;

    for (long row = 0; row < N; row++) {
        double ci = 2.0 * row / N - 1;
        for (long col = 0; col < N; col++) {
            double cr = 2.0 * col / N - 1.5;
            double zr = 0, zi = 0, zr2 = 0, zi2 = 0;
            long n = 0;
            while (n < LIMIT && zr2 + zi2 <= 4) {
                zi = 2 * zr * zi + ci;
                zr = zr2 - zi2 + cr;
                zr2 = zr * zr;
                zi2 = zi * zi;
                n++;
            }
            total += n;
            if (n == LIMIT) inside++;
        }
    }

    printf("inside %ld\niterations %ld\n", inside, total);
    return 0;
}
