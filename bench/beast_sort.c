// Bubble-sorts pseudo-random numbers, and prints a checksum of their order.
#include <stdint.h>
#include <stdio.h>

// GCC 12 would make the swap one 8-byte load and store. Each load then waits for the last store, which it half
// overlaps, and C would be an easier peer than it should be.
#pragma GCC optimize("no-tree-vectorize")

enum { kCount = 10000 };

int main(void) {
    static int32_t items[kCount];
    uint32_t state = 12345;
    for (int i = 0; i < kCount; ++i) {
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
        items[i] = (int32_t)state;
    }
    for (int last = kCount - 1; last > 0; --last) {
        for (int i = 0; i < last; ++i) {
            if (items[i] > items[i + 1]) {
                const int32_t greater = items[i];
                items[i] = items[i + 1];
                items[i + 1] = greater;
            }
        }
    }
    uint32_t sum = 0;
    for (int i = 0; i < kCount; ++i) sum = (sum << 1 | sum >> 31) + items[i];
    printf("%d\n", (int32_t)sum);
}
