#define N 100000
/* Growing arrays: push each Collatz chain up to N onto a stack, pop it off again, and list the records. */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    long *items, count, room;
} List;

static void push(List* list, long item) {
    if (list->count == list->room) {
        list->room = 2 * list->room + 4;
        list->items = realloc(list->items, list->room * sizeof item);
        if (!list->items) abort();
    }
    list->items[list->count++] = item;
}

int main(void) {
    List stack = {0}, records = {0};
    long check = 0, longest = 0;
    for (long start = 1; start <= N; start++) {
        for (long n = start; n != 1; n = n % 2 == 0 ? n / 2 : 3 * n + 1) push(&stack, n);
        if (stack.count > longest) {
            longest = stack.count;
            push(&records, start);
            push(&records, longest);
        }
        while (stack.count > 0) check = (check * 3 + stack.items[--stack.count]) % 1000003;
    }
    printf("check %ld\nrecords %ld, the last at %ld\n", check, records.count / 2, records.items[records.count - 2]);
    return 0;
}
