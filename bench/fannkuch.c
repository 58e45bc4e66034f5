#define N 1800000
/* Small integer arrays: pancake flips for the first N permutations of 11 items (N at most 39916799). */
#include <stdio.h>

#define ITEMS 11

int main(void) {
    long order[ITEMS + 1], stack[ITEMS + 1], turns[ITEMS + 1];
    long most = 0, checksum = 0, sign = 1;

    for (long i = 1; i <= ITEMS; i++) order[i] = turns[i] = i;

    for (long visited = 0; visited < N; visited++) {
        for (long i = 1; i <= ITEMS; i++) stack[i] = order[i];
        long flips = 0;
        long first = stack[1];
        while (first != 1) {
            for (long i = 1, j = first; i < j; i++, j--) {
                long t = stack[i];
                stack[i] = stack[j];
                stack[j] = t;
            }
            flips++;
            first = stack[1];
        }
        if (flips > most) most = flips;
        checksum += sign * flips;
        sign = -sign;

        /* The next permutation: rotate ever longer prefixes until one has turns left. */
        for (long r = 2; r <= ITEMS; r++) {
            first = order[1];
            for (long i = 1; i < r; i++) order[i] = order[i + 1];
            order[r] = first;
            if (--turns[r] > 0) break;
            turns[r] = r;
        }
    }

    printf("checksum %ld\nmost %ld\n", checksum, most);
    return 0;
}
