#define N 750000
/* An array of records: N steps of the Sun and the four giant planets. */
#include <math.h>
#include <stdio.h>

#define PI 3.141592653589793
#define SOLAR_MASS (4 * PI * PI)
#define DAYS 365.24
#define COUNT 5

typedef struct {
    double x, y, z, vx, vy, vz, mass;
} body;

static body bodies[COUNT] = {
    {0, 0, 0, 0, 0, 0, SOLAR_MASS},
    {4.841431442464721, -1.1603200440274284, -0.10362204447112311, 0.001660076642744037 * DAYS,
     0.007699011184197404 * DAYS, -0.0000690460016972063 * DAYS, 0.0009547919384243266 * SOLAR_MASS},
    {8.34336671824458, 4.124798564124305, -0.4035234171143214, -0.002767425107268624 * DAYS,
     0.004998528012349172 * DAYS, 0.00002304172975737639 * DAYS, 0.0002858859806661308 * SOLAR_MASS},
    {12.894369562139131, -15.111151401698631, -0.22330757889265573, 0.002964601375647612 * DAYS,
     0.0023784717395948095 * DAYS, -0.00002965895685402376 * DAYS, 0.00004366244043351563 * SOLAR_MASS},
    {15.379697114850917, -25.919314609987964, 0.17925877295037118, 0.0026806777249038932 * DAYS,
     0.001628241700382423 * DAYS, -0.00009515922545197159 * DAYS, 0.00005151389020466115 * SOLAR_MASS},
};

static void advance(double dt) {
    for (int i = 0; i < COUNT; i++) {
        body* a = &bodies[i];
        double x = a->x, y = a->y, z = a->z, vx = a->vx, vy = a->vy, vz = a->vz, mass = a->mass;
        for (int j = i + 1; j < COUNT; j++) {
            body* b = &bodies[j];
            double dx = x - b->x, dy = y - b->y, dz = z - b->z;
            double d2 = dx * dx + dy * dy + dz * dz;
            double mag = dt / (d2 * sqrt(d2));
            double pull = b->mass * mag;
            vx -= dx * pull;
            vy -= dy * pull;
            vz -= dz * pull;
            pull = mass * mag;
            b->vx += dx * pull;
            b->vy += dy * pull;
            b->vz += dz * pull;
        }
        a->vx = vx;
        a->vy = vy;
        a->vz = vz;
        a->x = x + dt * vx;
        a->y = y + dt * vy;
        a->z = z + dt * vz;
    }
}

static double energy(void) {
    double e = 0;
    for (int i = 0; i < COUNT; i++) {
        const body* a = &bodies[i];
        e += 0.5 * a->mass * (a->vx * a->vx + a->vy * a->vy + a->vz * a->vz);
        for (int j = i + 1; j < COUNT; j++) {
            const body* b = &bodies[j];
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            e -= a->mass * b->mass / sqrt(dx * dx + dy * dy + dz * dz);
        }
    }
    return e;
}

int main(void) {
    /* Give the Sun the momentum that makes the total zero. */
    for (int k = 1; k < COUNT; k++) {
        bodies[0].vx -= bodies[k].vx * bodies[k].mass / SOLAR_MASS;
        bodies[0].vy -= bodies[k].vy * bodies[k].mass / SOLAR_MASS;
        bodies[0].vz -= bodies[k].vz * bodies[k].mass / SOLAR_MASS;
    }

    long before = (long)floor(energy() * 1e9);
    for (long k = 0; k < N; k++) advance(0.01);
    long after = (long)floor(energy() * 1e9);

    printf("before %ld\nafter %ld\nposition %ld\n", before, after, (long)floor(bodies[1].x * 1e4));
    return 0;
}
