#define N 6000
/* Byte work on strings: the edit distance between N pairs of 60-letter DNA reads. */
#include <stdio.h>

#define LENGTH 60

static void makeRead(char* text, long* seed) {
    for (int k = 0; k < LENGTH; k++) {
        *seed = *seed * 48271 % 2147483647;
        text[k] = "ACGT"[*seed % 4];
    }
}

static long distance(const char* a, const char* b) {
    long row[LENGTH + 1];
    for (int j = 0; j <= LENGTH; j++) row[j] = j;
    for (int i = 1; i <= LENGTH; i++) {
        long diagonal = row[0];
        row[0] = i;
        for (int j = 1; j <= LENGTH; j++) {
            long best = diagonal + (a[i - 1] != b[j - 1]);
            if (row[j - 1] + 1 < best) best = row[j - 1] + 1;
            if (row[j] + 1 < best) best = row[j] + 1;
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[LENGTH];
}

int main(void) {
    char first[LENGTH], second[LENGTH];
    long seed = 5, total = 0;
    for (int pair = 0; pair < N; pair++) {
        makeRead(first, &seed);
        makeRead(second, &seed);
        total += distance(first, second);
    }
    printf("distance %ld\n", total);
    return 0;
}
