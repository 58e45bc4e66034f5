#define N 1000000
/* Recursion that shares an array: quicksort of N pseudo-random numbers. */
#include <stdio.h>

static void quicksort(long* data, long low, long high) {
    if (low >= high) return;
    const long pivot = data[(low + high) / 2];
    long i = low, j = high;
    while (i <= j) {
        while (data[i] < pivot) i++;
        while (data[j] > pivot) j--;
        if (i <= j) {
            const long swapped = data[i];
            data[i++] = data[j];
            data[j--] = swapped;
        }
    }
    quicksort(data, low, j);
    quicksort(data, i, high);
}

int main(void) {
    static long numbers[N];
    long seed = 7, check = 0;
    for (long k = 0; k < N; k++) {
        seed = seed * 48271 % 2147483647;
        numbers[k] = seed % 1000000;
    }
    quicksort(numbers, 0, N - 1);
    for (long k = 0; k < N; k++) check = (check * 31 + numbers[k]) % 1000000007;
    printf("check %ld\n", check);
    return 0;
}
