#define N 150
/* A linked structure: N times, put 10,000 keys into a fresh binary search tree and sum its depths. */
#include <stdio.h>
#include <stdlib.h>

typedef struct Node {
    long key;
    struct Node *left, *right;
} Node;

static Node* newNode(long key) {
    Node* node = calloc(1, sizeof *node);
    if (!node) abort();
    node->key = key;
    return node;
}

static void insert(Node* node, long key) {
    while (key != node->key) {
        Node** below = key < node->key ? &node->left : &node->right;
        if (!*below) *below = newNode(key);
        node = *below;
    }
}

static long depths(const Node* node, long depth) {
    return node ? depth + depths(node->left, depth + 1) + depths(node->right, depth + 1) : 0;
}

static void release(Node* node) {
    if (!node) return;
    release(node->left);
    release(node->right);
    free(node);
}

int main(void) {
    long seed = 11, total = 0;
    for (int pass = 0; pass < N; pass++) {
        Node* tree = newNode(50000);
        for (int k = 0; k < 10000; k++) {
            seed = seed * 48271 % 2147483647;
            insert(tree, seed % 100000);
        }
        total += depths(tree, 1);
        release(tree);
    }
    printf("depths %ld\n", total);
    return 0;
}
