#define N 6000000
/* An error status in a loop: calibrate N readings, one in a hundred of which is refused. */
#include <stdio.h>

static int calibrate(long reading, double* value) {
    if (reading >= 990) return 100;
    *value = reading * 1.5 + 2;
    return 0;
}

int main(void) {
    long seed = 3, refused = 0;
    double total = 0, value = 0;
    for (long k = 0; k < N; k++) {
        seed = seed * 48271 % 2147483647;
        if (calibrate(seed % 1000, &value) == 0) {
            total += value;
        } else {
            refused++;
        }
    }
    printf("total %ld\nrefused %ld\n", (long)total, refused);
    return 0;
}
