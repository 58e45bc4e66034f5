// Mixes a counter into a checksum: sums, shifts, logic and a remainder.
#include <stdint.h>
#include <stdio.h>

int main(void) {
    uint32_t state = 12345;
    uint32_t sum = 0;
    for (int32_t i = 0; i < 100000000; ++i) {
        state = (state + (state << 5)) ^ i;
        sum += (int32_t)(state >> 7) % 1000;
    }
    printf("%d\n", (int32_t)sum);
}
