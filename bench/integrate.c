#define N 3000000
/* Maths built-ins, and functions as arguments: Simpson's rule with N intervals on three functions. */
#include <math.h>
#include <stdio.h>

static double simpson(double (*f)(double), double from, double to) {
    const double h = (to - from) / N;
    double sum = f(from) + f(to);
    for (int i = 1; i < N; i++) sum += (2 + 2 * (i % 2)) * f(from + i * h);
    return sum * h / 3;
}

static double wave(double x) { return sin(x) * cos(3 * x) + 1; }
static double slope(double x) { return log(1 + fabs(x)); }
static double bell(double x) { return 1 / sqrt(1 + x * x) + atan(x); }

int main(void) {
    printf("area %ld\n", (long)(1e6 * (simpson(wave, 0, 10) + simpson(slope, -4, 6) + simpson(bell, 0, 5))));
    return 0;
}
