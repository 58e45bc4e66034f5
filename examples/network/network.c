/* A neural network with one input, one hidden layer and one output, as routines for Yazoo's call(). */
#include <math.h>
#include <userfn.h>

/* A script's array of { slope, offset, weight } arrives as these three columns. */
typedef struct {
    double *slope, *offset, *weight;
    Ulong neurons;
} Network;

static double evaluate(Network net, double x) {
    double y = 0;
    for (Ulong n = 0; n < net.neurons; n++) y += net.weight[n] * tanh(net.slope[n] * x + net.offset[n]);
    return y;
}

/* Whether there are `wanted` arguments, all doubles: a network, and then two arrays of one length. */
static int isWellFormed(int argc, char** argv, int wanted) {
    const arg_info* info = (const arg_info*)argv[argc];
    if (argc != wanted) return 0;
    for (int index = 0; index < argc; index++) {
        if (info[index].arg_type != ARG_DOUBLE || info[index].arg_indices == 0) return 0;
    }
    return info[0].arg_indices == info[1].arg_indices && info[0].arg_indices == info[2].arg_indices &&
           info[3].arg_indices == info[4].arg_indices;
}

/* call("train", network, x, y, rate, error): one pass of gradient descent, which sets the mean squared error. */
static int train(int argc, char** argv) {
    if (!isWellFormed(argc, argv, 7)) return 1;
    const arg_info* info = (const arg_info*)argv[argc];
    const Network net = {(double*)argv[0], (double*)argv[1], (double*)argv[2], info[0].arg_indices};
    const double *x = (double*)argv[3], *y = (double*)argv[4], rate = *(double*)argv[5];
    const Ulong samples = info[3].arg_indices;

    double squares = 0;
    for (Ulong sample = 0; sample < samples; sample++) {
        const double miss = evaluate(net, x[sample]) - y[sample];
        squares += miss * miss;
        for (Ulong n = 0; n < net.neurons; n++) {
            const double activity = tanh(net.slope[n] * x[sample] + net.offset[n]);
            const double blame = miss * net.weight[n] * (1 - activity * activity);
            net.weight[n] -= rate * miss * activity;
            net.slope[n] -= rate * blame * x[sample];
            net.offset[n] -= rate * blame;
        }
    }
    *(double*)argv[6] = squares / (double)samples;
    return 0;
}

/* call("predict", network, x, y): fills y. */
static int predict(int argc, char** argv) {
    if (!isWellFormed(argc, argv, 5)) return 1;
    const arg_info* info = (const arg_info*)argv[argc];
    const Network net = {(double*)argv[0], (double*)argv[1], (double*)argv[2], info[0].arg_indices};
    for (Ulong sample = 0; sample < info[3].arg_indices; sample++)
        ((double*)argv[4])[sample] = evaluate(net, ((double*)argv[3])[sample]);
    return 0;
}

UserFunction UserFunctionSet[] = {{"train", train}, {"predict", predict}, {NULL, NULL}};
