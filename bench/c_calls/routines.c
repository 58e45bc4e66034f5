/* What the scripts call, by prototype and through call(). */
#include <userfn.h>

double add(double a, double b) { return a + b; }
double first(const double* data) { return data[0]; }

static int addForCall(int argc, char** argv) {
    *(double*)argv[0] += *(double*)argv[1];
    return argc;
}

UserFunction UserFunctionSet[] = {{"add", addForCall}, {NULL, NULL}};
