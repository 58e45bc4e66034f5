#define N 4000000
/* A large byte array: the sieve of Eratosthenes, up to a tenth of N, two tenths, and so on to N. */
#include <stdio.h>
#include <string.h>

static unsigned char prime[N + 1];

int main(void) {
    long count = 0, sum = 0;

    for (long pass = 1; pass <= 10; pass++) {
        long limit = N * pass / 10;
        memset(prime + 1, 1, limit);
        for (long i = 2; i <= limit; i++) {
            if (prime[i]) {
                count++;
                sum += i;
                for (long k = i * i; k <= limit; k += i) prime[k] = 0;
            }
        }
    }

    printf("count %ld\nsum %ld\n", count, sum);
    return 0;
}
