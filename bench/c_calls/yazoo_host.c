/* Usage: yazoo_host COUNT [SCRIPT]. It runs the script, or without one, calls a script function COUNT times. */
#include <menagerie/yazoo.h>
#include <stdio.h>
#include <stdlib.h>

static double addPlain(double a, double b) { return a + b; }

static YazooStatus add(YazooRuntime* runtime, void* context, const YazooValue* arguments, size_t count,
                       YazooValue* result) {
    (void)context;
    if (count != 2) return yazooFail(runtime, 0, "add() takes two numbers");
    *result = yazooReal(arguments[0].real + arguments[1].real);
    return YAZOO_OK;
}

int main(int argc, char** argv) {
    YazooRuntime* runtime = yazooCreate(NULL);
    YazooValue total = yazooReal(0);
    YazooStatus status = argc > 2 ? YAZOO_OK : yazooRun(runtime, "f :: { code, return args[1] + args[2] }", "", NULL);
    if (argc > 2) {
        yazooDefine(runtime, "defined", add, NULL);
        yazooDeclare(runtime, "double declared(double, double)", (void (*)(void))addPlain);
        status = yazooRun(runtime, argv[2], "", &total);
    }
    for (long count = argc > 2 ? 0 : atol(argv[1]); count > 0 && status == YAZOO_OK; count--) {
        const YazooValue arguments[] = {total, yazooReal(1)};
        status = yazooCall(runtime, "f", arguments, 2, &total);
    }
    fputs(yazooLastError(runtime)->report, stderr);
    printf("%.0f\n", total.real);
    yazooDestroy(runtime);
    return (int)status;
}
