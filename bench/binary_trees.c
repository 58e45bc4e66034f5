#define N 15
/* Allocation: build and walk many short-lived trees while one of depth N stays alive. */
#include <stdio.h>
#include <stdlib.h>

typedef struct node {
    struct node *left, *right;
} node;

static node* build(int depth) {
    node* tree = malloc(sizeof *tree);
    if (!tree) exit(1);
    tree->left = depth > 0 ? build(depth - 1) : NULL;
    tree->right = depth > 0 ? build(depth - 1) : NULL;
    return tree;
}

static long count(const node* tree) {
    if (!tree->left) return 1;
    return 1 + count(tree->left) + count(tree->right);
}

static void release(node* tree) {
    if (tree->left) {
        release(tree->left);
        release(tree->right);
    }
    free(tree);
}

int main(void) {
    node* tree = build(N + 1);
    long stretch = count(tree);
    release(tree);
    node* long_lived = build(N);

    long temporary = 0;
    for (int level = 4; level <= N; level += 2) {
        long trees = 1L << (N - level + 4);
        for (long k = 0; k < trees; k++) {
            tree = build(level);
            temporary += count(tree);
            release(tree);
        }
    }

    printf("stretch %ld\ntemporary %ld\nkept %ld\n", stretch, temporary, count(long_lived));
    release(long_lived);
    return 0;
}
