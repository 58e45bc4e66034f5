#define N 1500000
/* Optional arguments: N square roots by Newton's method, a third of them with options. */
#include <stdio.h>

typedef struct {
    double guess;
    int rounds;
} Options;

static double newton(double x, const Options* options) {
    double root = options ? options->guess : 1;
    const int rounds = options ? options->rounds : 4;
    for (int round = 0; round < rounds; round++) root = (root + x / root) / 2;
    return root;
}

int main(void) {
    double total = 0;
    for (int i = 1; i <= N; i++) {
        const int x = i % 100 + 1;
        total += i % 3 == 0 ? newton(x, &(Options){x / 4.0, 6}) : newton(x, NULL);
    }
    printf("total %ld\n", (long)(total * 100));
    return 0;
}
