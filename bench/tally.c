#define N 2000000
/* Library calls: count N detector hits by channel and by name in hash maps, then sort the counts. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* An entry has a number or a name as its key. */
typedef struct {
    int used;
    unsigned long hash;
    const char* name;
    long value;
} Entry;

typedef struct {
    Entry* entries;
    size_t capacity, count;
} Map;

static Entry* slot(const Map* map, unsigned long hash, const char* name) {
    for (size_t at = hash * 0x9E3779B97F4A7C15 >> 32;; at++) {
        Entry* entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->used || (entry->hash == hash && (!name || !strcmp(entry->name, name)))) return entry;
    }
}

static Entry* add(Map* map, unsigned long hash, const char* name) {
    if (2 * ++map->count > map->capacity) {
        const Map old = *map;
        map->entries = calloc(map->capacity *= 2, sizeof(Entry));
        for (Entry* entry = old.entries; entry < old.entries + old.capacity; entry++)
            if (entry->used) *slot(map, entry->hash, entry->name) = *entry;
        free(old.entries);
    }
    Entry* entry = slot(map, hash, name);
    *entry = (Entry){1, hash, name, 0};
    return entry;
}

static unsigned long hashOf(const char* name) {
    unsigned long hash = 0xCBF29CE484222325;
    while (*name) hash = (hash ^ (unsigned char)*name++) * 0x100000001B3;
    return hash;
}

static int rising(const void* left, const void* right) {
    return (*(const long*)left > *(const long*)right) - (*(const long*)left < *(const long*)right);
}

int main(void) {
    static char names[400][24];
    for (int i = 1; i <= 400; i++) sprintf(names[i - 1], "station-%d", i * i);

    Map channels = {calloc(8, sizeof(Entry)), 8, 0}, stations = {calloc(8, sizeof(Entry)), 8, 0};
    long seed = 17;
    for (int hit = 0; hit < N; hit++) {
        seed = seed * 48271 % 2147483647;
        const long channel = seed % 20000 * 1009;
        Entry* entry = slot(&channels, channel, NULL);
        (entry->used ? entry : add(&channels, channel, NULL))->value++;
        const char* name = names[seed % 400];
        entry = slot(&stations, hashOf(name), name);
        if (!entry->used) {
            add(&stations, hashOf(name), name);
        } else if (seed % 100003 > entry->value) {
            entry->value = seed % 100003;
        }
    }

    long *counts = malloc(channels.count * sizeof(long)), peaks = 0;
    size_t top = 0;
    for (size_t at = 0; at < channels.capacity; at++)
        if (channels.entries[at].used) counts[top++] = channels.entries[at].value;
    qsort(counts, top, sizeof(long), rising);
    for (size_t at = 0; at < stations.capacity; at++) peaks += stations.entries[at].value;
    printf("channels %zu, median %ld, most %ld\npeaks %ld\n", top, counts[top / 2 - 1], counts[top - 1], peaks);
    return 0;
}
