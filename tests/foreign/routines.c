/* What test_c_routines.py calls, through call() and through extern(). */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <userfn.h>

static const arg_info* infoOf(int argc, char** argv) { return (const arg_info*)argv[argc]; }

static int describe(int argc, char** argv) {
    for (int index = 0; index < argc; index++) {
        const arg_info* info = &infoOf(argc, argv)[index];
        printf("%lu:%lu:%lu ", info->arg_type, info->arg_size, info->arg_indices);
    }
    return argc;
}

static int doubleAll(int argc, char** argv) {
    for (int index = 0; index < argc; index++) {
        for (Ulong element = 0; element < infoOf(argc, argv)[index].arg_indices; element++)
            ((double*)argv[index])[element] *= 2;
    }
    return -7;
}

static int address(int argc, char** argv) {
    *(Ulong*)argv[1] = (Ulong)argv[0];
    return argc;
}

static int bracket(int argc, char** argv) {
    for (Ulong index = 0; index < infoOf(argc, argv)->arg_indices; index++) {
        linkedlist* text = (linkedlist*)argv[0] + index;
        if (DefragmentLinkedList(text) == LL_NOT_INITIALIZED) NewLinkedList(text, 0, 1, 50, 1);
        InsertElements(text, 1, 1, 0);
        AddElements(text, 1, 0);
        SetElement(text, 1, "<");
        *(char*)Element(text, text->elementnum) = '>';
    }
    return 0;
}

static int cut(int argc, char** argv) {
    return argc == 3 ? DeleteElements((linkedlist*)argv[0], *(Ulong*)argv[1], *(Ulong*)argv[2]) : -1;
}

static int listFailures(int argc, char** argv) {
    linkedlist *text = (linkedlist*)argv[argc - 1], none = {0, NULL, 1, 0}, wide;
    NewLinkedList(&wide, 4, sizeof(double), 0, 1);
    printf("%d %d %d %d %d %d ", AddElements(text, (Ulong)-9, 0), InsertElements(text, 0, 1, 0),
           AddElements(&none, 1, 0), CopyElements(text, 1, &wide, 1, 1), CopyElements(text, 1, text, 2, 2),
           ResizeLinkedList(text, 3, 0));
    DeleteLinkedList(&wide);
    return 0;
}

/* No null entry ends it. */
UserFunction UserFunctionSet[] = {{"describe", describe}, {"double_all", doubleAll},
                                  {"address", address},   {"bracket", bracket},
                                  {"cut", cut},           {"list_failures", listFailures}};

uintptr_t addressOf(const void* data) { return (uintptr_t)data; }
int8_t negate(int8_t number) { return (int8_t)-number; }
unsigned wrap(unsigned number) { return number - 1; }
float half(float number) { return number / 2; }
bool isOdd(long number) { return number & 1; }
void say(int number) { printf("c%d ", number); }

double mix(char a, double b, short c, float d, int e, long f, unsigned char g, size_t h, long long i) {
    return a + b + c + d + e + f + g + h + i;
}

void countUp(int* numbers, size_t count) {
    for (size_t index = 0; index < count; index++) numbers[index] += (int)index - 1;
}
