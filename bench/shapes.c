#define N 20000
/* Objects with inheritance: N passes over a mixed list of figures, growing each and summing the areas. */
#include <math.h>
#include <stdio.h>

#define COUNT 300

typedef struct Figure {
    double (*area)(const struct Figure*);
    double scale, first, second;
} Figure;

static double circleArea(const Figure* f) { return M_PI * ((f->first * f->scale) * (f->first * f->scale)); }
static double rectangleArea(const Figure* f) { return f->first * f->second * f->scale * f->scale; }
static double triangleArea(const Figure* f) { return f->first * f->second * f->scale * f->scale / 2; }

int main(void) {
    static Figure figures[COUNT];
    for (int i = 1; i <= COUNT; i++) {
        if (i % 3 == 0) figures[i - 1] = (Figure){circleArea, 1, i / 100.0, 0};
        if (i % 3 == 1) figures[i - 1] = (Figure){rectangleArea, 1, i / 50.0, 2};
        if (i % 3 == 2) figures[i - 1] = (Figure){triangleArea, 1, 3, i / 25.0};
    }
    double total = 0;
    for (int pass = 0; pass < N; pass++) {
        for (int i = 0; i < COUNT; i++) {
            figures[i].scale += 0.00001;
            total += figures[i].area(&figures[i]);
        }
    }
    printf("area %ld\n", (long)total);
    return 0;
}
