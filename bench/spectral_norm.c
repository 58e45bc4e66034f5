#define N 900
/* A small function called in a loop: the spectral norm of an N by N matrix, by the power method. */
#include <math.h>
#include <stdio.h>

static double u[N + 1], v[N + 1], w[N + 1];

static double entry(long i, long j) {
    long ij = i + j - 1;
    return 1.0 / (ij * (ij - 1) * 0.5 + i);
}

static void times(const double* x, double* y) {
    for (long i = 1; i <= N; i++) {
        double sum = 0;
        for (long j = 1; j <= N; j++) sum += x[j] * entry(i, j);
        y[i] = sum;
    }
}

static void times_transposed(const double* x, double* y) {
    for (long i = 1; i <= N; i++) {
        double sum = 0;
        for (long j = 1; j <= N; j++) sum += x[j] * entry(j, i);
        y[i] = sum;
    }
}

int main(void) {
    for (long k = 1; k <= N; k++) u[k] = 1;

    for (int k = 0; k < 10; k++) {
        times(u, w);
        times_transposed(w, v);
        times(v, w);
        times_transposed(w, u);
    }

    double uv = 0, vv = 0;
    for (long k = 1; k <= N; k++) {
        uv += u[k] * v[k];
        vv += v[k] * v[k];
    }

    printf("norm %ld\n", (long)floor(sqrt(uv / vv) * 1e9));
    return 0;
}
