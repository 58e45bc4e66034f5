#include <menagerie/yazoo.h>
#include <stdio.h>

static YazooStatus twice(YazooRuntime* runtime, void* context, const YazooValue* arguments, size_t count,
                         YazooValue* result) {
    (void)context;
    if (count != 1 || arguments[0].kind != YAZOO_INTEGER) return yazooFail(runtime, 0, "twice() takes an integer");
    *result = yazooInteger(2 * arguments[0].integer);
    return YAZOO_OK;
}

int main(void) {
    double samples[] = {1, 2, 3};
    YazooValue argument = yazooInteger(21), result;
    YazooRuntime* runtime = yazooCreate(NULL);

    if (yazooDefine(runtime, "twice", twice, NULL) || yazooShare(runtime, "samples", YAZOO_DOUBLE, samples, 3) ||
        yazooRun(runtime, "store :: { code, samples[2] = twice(args[1]), return \"stored\" }", "setup", NULL) ||
        yazooCall(runtime, "store", &argument, 1, &result)) {
        fputs(yazooLastError(runtime)->report, stderr);
        return 1;
    }
    printf("%s %g\n", result.string, samples[1]);

    if (yazooRun(runtime, "twice(0.5)", "mistake", NULL) != YAZOO_OK) puts(yazooLastError(runtime)->message);
    yazooDestroy(runtime);
    return 0;
}
