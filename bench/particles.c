#define N 10000
/* An array of records with a method: N steps of a thousand balls bouncing in a box. */
#include <stdio.h>

#define COUNT 1000

typedef struct {
    double x, y, vx, vy;
    long bounces;
} Ball;

static void move(Ball* ball, double dt) {
    ball->vy += -9.81 * dt;
    ball->x += ball->vx * dt;
    ball->y += ball->vy * dt;
    if (ball->x < 0 || ball->x > 10) ball->vx = -ball->vx;
    if (ball->y < 0) {
        ball->y = -ball->y;
        ball->vy = -ball->vy;
        ball->bounces++;
    }
}

int main(void) {
    static Ball balls[COUNT];
    for (int i = 1; i <= COUNT; i++) balls[i - 1] = (Ball){i % 10 + 0.5, i % 7 + 1, i % 5 - 2, 0, 0};
    for (int pass = 0; pass < N; pass++)
        for (int i = 0; i < COUNT; i++) move(&balls[i], 0.001);
    long total = 0;
    for (int i = 0; i < COUNT; i++) total += balls[i].bounces;
    printf("bounces %ld\n", total);
    return 0;
}
