#define N 37
/* Recursive calls: the Nth Fibonacci number, the slow way. */
#include <stdio.h>

static long fib(long n) {
    if (n < 2) return n;
    return fib(n - 1) + fib(n - 2);
}

int main(void) {
    printf("fib %ld\n", fib(N));
    return 0;
}
