/* The linked lists in which call() hands Yazoo's strings to C. Everything is in this header, so a plug-in links
 * against nothing. A list that these functions make always has one sublist, and a zero byte after its last element.
 * Elements count from 1. */
#ifndef MENAGERIE_LNKLST_H
#define MENAGERIE_LNKLST_H

#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(readability-identifier-naming): existing C routines are written against these names. */

typedef unsigned char Ubyte;
typedef signed char Sbyte;
typedef unsigned short Ushort;
typedef short Sshort;
typedef unsigned long Ulong;
typedef long Slong;

/* The elements follow the header. */
typedef struct sublistHeader {
    Ulong num_elements;
    struct sublistHeader* next_sublist;
    Ulong max_elements;
} sublistHeader;

typedef struct linkedlist {
    Ulong elementnum;
    sublistHeader* memory; /* Null until the list is initialised, as for a string that has never had a value. */
    Ushort elementsize;
    Ubyte spare_room; /* The percentage by which to allocate more than is needed. */
} linkedlist;

/* What the functions return. A list is unchanged by one that fails. */
enum { LL_PASSED, LL_OUT_OF_MEMORY, LL_BAD_INDEX, LL_NOT_INITIALIZED, LL_SIZES_DIFFER };

/* The header's own. */
static inline char* lnklstAt(const linkedlist* list, Ulong index) {
    return (char*)(list->memory + 1) + (index - 1) * list->elementsize;
}

static inline int lnklstCheck(const linkedlist* list, Ulong first, Ulong last) {
    if (!list->memory) return LL_NOT_INITIALIZED;
    return first < 1 || last > list->elementnum || last < first - 1 ? LL_BAD_INDEX : LL_PASSED;
}

static inline int lnklstReserve(linkedlist* list, Ulong room) {
    sublistHeader* memory;
    if (room > (size_t)-1 / 8 / (list->elementsize + 1u)) return LL_OUT_OF_MEMORY;
    room += room / 100 * list->spare_room;
    memory = (sublistHeader*)realloc(list->memory, sizeof(sublistHeader) + room * list->elementsize + 1);
    if (!memory) return LL_OUT_OF_MEMORY;
    memory->next_sublist = NULL;
    memory->max_elements = room;
    list->memory = memory;
    return LL_PASSED;
}

static inline void lnklstSetCount(linkedlist* list, Ulong count) {
    list->elementnum = list->memory->num_elements = count;
    *lnklstAt(list, count + 1) = 0;
}

/* Initialises a list of `count` zeroed elements. Delete it first if it is initialised already, or its memory leaks. */
static inline int NewLinkedList(linkedlist* list, Ulong count, Ushort elementSize, Ubyte spareRoom, int clear) {
    linkedlist fresh = {0, NULL, 0, 0};
    (void)clear; /* New elements are always zero, so that a script never sees stale memory. */
    fresh.elementsize = elementSize;
    fresh.spare_room = spareRoom;
    if (lnklstReserve(&fresh, count) != LL_PASSED) return LL_OUT_OF_MEMORY;
    memset(lnklstAt(&fresh, 1), 0, count * elementSize);
    lnklstSetCount(&fresh, count);
    *list = fresh;
    return LL_PASSED;
}

static inline void DeleteLinkedList(linkedlist* list) {
    free(list->memory);
    list->memory = NULL;
    list->elementnum = 0;
}

/* The first of the `count` new elements gets the index `position`. */
static inline int InsertElements(linkedlist* list, Ulong position, Ulong count, int clear) {
    const Ulong old = list->elementnum;
    const int status = lnklstCheck(list, position, old);
    (void)clear;
    if (status != LL_PASSED) return status;
    if (old + count < old) return LL_OUT_OF_MEMORY;
    if (old + count > list->memory->max_elements && lnklstReserve(list, old + (count > old ? count : old)) != LL_PASSED)
        return LL_OUT_OF_MEMORY;
    memmove(lnklstAt(list, position + count), lnklstAt(list, position), (old + 1 - position) * list->elementsize);
    memset(lnklstAt(list, position), 0, count * list->elementsize);
    lnklstSetCount(list, old + count);
    return LL_PASSED;
}

static inline int AddElements(linkedlist* list, Ulong count, int clear) {
    return InsertElements(list, list->elementnum + 1, count, clear);
}

static inline int DeleteElements(linkedlist* list, Ulong first, Ulong last) {
    const int status = lnklstCheck(list, first, last);
    if (status != LL_PASSED) return status;
    memmove(lnklstAt(list, first), lnklstAt(list, last + 1), (list->elementnum - last) * list->elementsize);
    lnklstSetCount(list, list->elementnum - (last + 1 - first));
    return LL_PASSED;
}

static inline int DeleteElement(linkedlist* list, Ulong index) { return DeleteElements(list, index, index); }

/* Adds or deletes elements at the end. */
static inline int ResizeLinkedList(linkedlist* list, Ulong count, int clear) {
    return count < list->elementnum ? DeleteElements(list, count + 1, list->elementnum)
                                    : AddElements(list, count - list->elementnum, clear);
}

/* A list is always in one piece, so there is only the check to do. */
static inline int DefragmentLinkedList(linkedlist* list) { return list->memory ? LL_PASSED : LL_NOT_INITIALIZED; }

/* Null if there is no such element. The address is good until the list is resized. */
static inline void* Element(const linkedlist* list, Ulong index) {
    return lnklstCheck(list, index, index) == LL_PASSED ? lnklstAt(list, index) : NULL;
}

static inline int GetElements(const linkedlist* list, Ulong first, Ulong last, void* target) {
    const int status = lnklstCheck(list, first, last);
    if (status == LL_PASSED) memmove(target, lnklstAt(list, first), (last + 1 - first) * list->elementsize);
    return status;
}

static inline int GetElement(const linkedlist* list, Ulong index, void* target) {
    return GetElements(list, index, index, target);
}

static inline int SetElements(linkedlist* list, Ulong first, Ulong last, const void* source) {
    const int status = lnklstCheck(list, first, last);
    if (status == LL_PASSED) memmove(lnklstAt(list, first), source, (last + 1 - first) * list->elementsize);
    return status;
}

static inline int SetElement(linkedlist* list, Ulong index, const void* source) {
    return SetElements(list, index, index, source);
}

/* Sets every byte of the elements. */
static inline int FillElements(linkedlist* list, Ulong first, Ulong last, char byte) {
    const int status = lnklstCheck(list, first, last);
    if (status == LL_PASSED) memset(lnklstAt(list, first), byte, (last + 1 - first) * list->elementsize);
    return status;
}

static inline int CopyElements(const linkedlist* source, Ulong from, linkedlist* target, Ulong to, Ulong count) {
    const int status = lnklstCheck(source, from, from + count - 1);
    if (status != LL_PASSED) return status;
    if (target->memory && source->elementsize != target->elementsize) return LL_SIZES_DIFFER;
    return SetElements(target, to, to + count - 1, lnklstAt(source, from));
}

/* NOLINTEND(readability-identifier-naming) */

#endif
