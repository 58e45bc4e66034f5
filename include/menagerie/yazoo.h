/* Yazoo for C programs; menagerie/yazoo.hpp is the same for C++.
 *
 * A runtime is one workspace. It belongs to one thread, but for yazooInterrupt; runtimes share nothing. No function
 * throws, and a runtime stays usable after any error. A `name` is a variable's, or a path such as "ship.speed". */
#ifndef MENAGERIE_YAZOO_H
#define MENAGERIE_YAZOO_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct YazooRuntime YazooRuntime;

typedef enum YazooStatus {
    YAZOO_OK,
    YAZOO_ERROR, /* A run-time error. */
    YAZOO_COMPILE_ERROR,
    YAZOO_CANNOT_READ,
    YAZOO_LIMIT_REACHED,
    YAZOO_INTERRUPTED
} YazooStatus;

/* An error or a warning. Its strings are never null. */
typedef struct YazooError {
    YazooStatus status; /* YAZOO_OK for a warning. */
    int64_t code;       /* The language's number for it, or 0. */
    const char* message;
    const char* file;
    size_t line; /* From 1; 0 if it is not known. */
    size_t column;
    const char* report; /* All that the command line would show: the place, the source line and the calls. */
} YazooError;

typedef enum YazooKind {
    YAZOO_NOTHING,
    YAZOO_INTEGER,
    YAZOO_REAL,
    YAZOO_STRING,
    YAZOO_ARRAY, /* Of numbers. Several dimensions lie row by row. */
    YAZOO_OTHER  /* Anything else that a script has. It cannot be given back. */
} YazooKind;

/* The elements of an array. */
typedef enum YazooType {
    YAZOO_UBYTE,  /* uint8_t */
    YAZOO_SBYTE,  /* int8_t */
    YAZOO_USHORT, /* uint16_t */
    YAZOO_SSHORT, /* int16_t */
    YAZOO_ULONG,  /* uint64_t */
    YAZOO_SLONG,  /* int64_t */
    YAZOO_SINGLE, /* float */
    YAZOO_DOUBLE
} YazooType;

/* A value on its way in or out. What goes in is copied. What comes out is good until the next call on the runtime has
 * taken its arguments: a string, which is followed by a zero byte, or an array, which is the script's own memory. */
typedef struct YazooValue {
    YazooKind kind;
    YazooType type;  /* Of an array. */
    int64_t integer; /* A number that comes out has both of these set. A ulong keeps its bits. */
    double real;
    const char* string;
    void* data;
    size_t count; /* The bytes of a string, or the elements of an array. */
} YazooValue;

YazooValue yazooInteger(int64_t integer);
YazooValue yazooReal(double real);
YazooValue yazooString(const char* string);
YazooValue yazooArray(YazooType type, const void* data, size_t count);

/* Zero means the default for each field. Start from `YazooOptions options = {sizeof options};`. */
typedef struct YazooOptions {
    size_t size;       /* Of this struct, so that it can grow. */
    uint64_t maxSteps; /* Calls and backward jumps, in each call from the host. */
    double maxSeconds; /* In each call from the host. */
    size_t maxMemory;  /* Bytes of scripts and their data. */
    uint64_t seed;     /* Makes random() repeatable. */
    int sandbox;       /* Scripts get no files and no C but what the host gives them. */
    int interpretOnly; /* No machine code is generated. */

    /* The standard streams stand in for those that are null. They get `context`, and must not use the runtime. */
    void* context;
    /* Returns 0 if it has failed. */
    int (*write)(void* context, const char* bytes, size_t count);
    /* Returns a line without its line end, which is copied at once, or null at the end of input. */
    const char* (*readLine)(void* context);
    void (*warn)(void* context, const YazooError* warning);

    size_t maxDepth; /* Of calls: 10,000 by default, and at most 1,000,000. */
    size_t maxInput; /* Bytes of one text or file to run: 256 MB by default. */
} YazooOptions;

/* `options` may be null. Returns null if there is no memory, or if `size` is not that of any version. */
YazooRuntime* yazooCreate(const YazooOptions* options);
/* Not while the runtime is running. */
void yazooDestroy(YazooRuntime* runtime);

/* The last failure. It is good until the next. */
const YazooError* yazooLastError(const YazooRuntime* runtime);

/* These run in the workspace, and give what the script returns. Any `result` may be null. `label` stands for the file's
 * name in messages. A file is source, in any encoding that the command line reads. */
YazooStatus yazooRun(YazooRuntime* runtime, const char* text, const char* label, YazooValue* result);
YazooStatus yazooRunFile(YazooRuntime* runtime, const char* path, YazooValue* result);
YazooStatus yazooCall(YazooRuntime* runtime, const char* name, const YazooValue* arguments, size_t count,
                      YazooValue* result);

YazooStatus yazooGet(YazooRuntime* runtime, const char* name, YazooValue* result);
/* Assigns as `=` does, and resizes an array to fit. A plain name that the workspace lacks is defined. */
YazooStatus yazooSet(YazooRuntime* runtime, const char* name, YazooValue value);

/* Defines an array whose elements are the host's memory, which must stay until yazooUnshare or yazooDestroy.
 * Resizing it is error 31. */
YazooStatus yazooShare(YazooRuntime* runtime, const char* name, YazooType type, void* data, size_t count);
/* Gives every array that shares `data` a copy of its own. */
YazooStatus yazooUnshare(YazooRuntime* runtime, const void* data);

/* A function of the host. It may use the runtime, after which the arrays among its arguments may have moved.
 * It returns YAZOO_OK, or what yazooFail or another failing function has returned, which the script can trap.
 * What `result` points at is copied after it returns, so that cannot be one of its local variables. */
typedef YazooStatus (*YazooFunction)(YazooRuntime* runtime, void* context, const YazooValue* arguments, size_t count,
                                     YazooValue* result);
YazooStatus yazooDefine(YazooRuntime* runtime, const char* name, YazooFunction function, void* context);
/* Makes an error with this number, or 40 if it is 0, the last failure. */
YazooStatus yazooFail(YazooRuntime* runtime, int64_t code, const char* message);

/* Defines the function that a C prototype names, with the rules of a script's extern(). Hot loops call it directly if
 * it has only numbers. It must not throw or use the runtime. */
YazooStatus yazooDeclare(YazooRuntime* runtime, const char* prototype, void (*function)(void));

/* Stops what is running, if anything is. It is safe in any thread and in a signal handler. */
void yazooInterrupt(YazooRuntime* runtime);

#ifdef __cplusplus
}
#endif

#endif
