#define N 40000
/* Whole ranges: N times, slide a window of readings along and take its mean, its extremes and at times its median. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WIDTH 1000

static int rising(const void* left, const void* right) {
    return (*(const double*)left > *(const double*)right) - (*(const double*)left < *(const double*)right);
}

int main(void) {
    static double window[WIDTH], sorted[WIDTH];
    for (int i = 0; i < WIDTH; i++) window[i] = 500;

    long seed = 23;
    double level = 0, spread = 0, medians = 0;
    for (int pass = 1; pass <= N; pass++) {
        seed = seed * 48271 % 2147483647;
        memmove(window, window + 1, (WIDTH - 1) * sizeof(double));
        window[WIDTH - 1] = seed % 8000 / 8.0;
        double sum = 0, least = window[0], greatest = window[0];
        for (int i = 0; i < WIDTH; i++) {
            sum += window[i];
            if (window[i] < least) least = window[i];
            if (window[i] > greatest) greatest = window[i];
        }
        level += sum / WIDTH;
        spread = spread + greatest - least;
        if (pass % 50 == 0) {
            memcpy(sorted, window, sizeof window);
            qsort(sorted, WIDTH, sizeof(double), rising);
            medians += sorted[WIDTH / 2 - 1];
        }
    }
    printf("level %.0f\nspread %.3f\nmedians %.3f\n", level, spread, medians);
    return 0;
}
