#define N 250000
/* Library calls on strings: format N rows of a report, take each apart, tidy its fields and join them again. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

static char* tidy(char* field) {
    while (isspace((unsigned char)*field)) field++;
    for (char* end = field + strlen(field); end > field && isspace((unsigned char)end[-1]);) *--end = 0;
    for (char* space = field; (space = strchr(space, ' '));) *space = '_';
    return field;
}

int main(void) {
    const char* metals[] = {"iron", "copper wire", "tin", "white gold"};
    long seed = 29, letters = 0, copper = 0;
    for (int row = 1; row <= N; row++) {
        seed = seed * 48271 % 2147483647;
        char line[100], joined[100] = "", *fields[8];
        snprintf(line, sizeof line, "%6d; %-12s;%9.3f; run %ld", row, metals[seed % 4], seed % 100000 / 8.0, seed % 50);
        int count = 0;
        for (char* field = strtok(line, ";"); field; field = strtok(NULL, ";")) fields[count++] = tidy(field);
        for (char* letter = fields[1]; *letter; letter++) *letter = (char)toupper((unsigned char)*letter);
        if (!strcmp(fields[1], "COPPER_WIRE")) copper++;
        for (int i = 0; i < count; i++) strcat(strcat(joined, i ? "," : ""), fields[i]);
        letters += (long)strlen(joined);
    }
    printf("letters %ld\ncopper %ld\n", letters, copper);
    return 0;
}
