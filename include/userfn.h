/* C and C++ routines for Yazoo's call(). A plug-in is a shared library that defines UserFunctionSet:
 *
 *     static int twice(int argc, char **argv) { return argc == 1 ? (int)(2 * *(Slong *)argv[0]) : 0; }
 *     UserFunction UserFunctionSet[] = {{"twice", twice}, {NULL, NULL}};
 */
#ifndef MENAGERIE_USERFN_H
#define MENAGERIE_USERFN_H

#include "lnklst.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(readability-identifier-naming): existing C routines are written against these names. */

/* The values of arg_type. */
enum {
    ARG_UBYTE,
    ARG_SBYTE,
    ARG_USHORT,
    ARG_SSHORT,
    ARG_ULONG,
    ARG_SLONG,
    ARG_SINGLE,
    ARG_DOUBLE,
    ARG_BLOCK,
    ARG_STRING
};

/* argv[argc] points at one of these for each argument. */
typedef struct {
    Ulong arg_type;
    Ulong arg_size;    /* The bytes in one element. A string's element is a linkedlist. */
    Ulong arg_indices; /* The number of elements. */
} arg_info;

typedef struct {
    const char* name;
    int (*function)(int argc, char** argv);
} UserFunction;

/* It ends at its first null entry, or with the array. */
/* NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables) */
extern __attribute__((visibility("default"))) UserFunction UserFunctionSet[];

/* NOLINTEND(readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif
