#define N 800000
/* Strings: write N lines of a log, split each into words, and classify the words. */
#include <stdio.h>
#include <string.h>

static const char* names[] = {"Ada", "Boris", "Chandra", "Dolores", "Emeka"};
static const char* verbs[] = {"weighed", "is heating", "dropped", "is stirring", "labelled", "froze", "is testing"};
static const char* things[] = {"sample", "flask", "copper ring", "control sample", "spring", "crystal"};

int main(void) {
    char line[128], word[128], previous[128] = "";
    long words = 0, letters = 0, samples = 0, endings = 0, repeats = 0;
    long seed = 42;

    for (long k = 1; k <= N; k++) {
        seed = seed * 48271 % 2147483647;
        long length = snprintf(line, sizeof line, "run %ld %s %s the %s at %ld K ", k, names[seed % 5], verbs[seed % 7],
                               things[seed % 6], seed % 1000);

        long start = 0;
        while (start < length) {
            long stop = strchr(line + start, ' ') - line;
            memcpy(word, line + start, stop - start);
            word[stop - start] = '\0';
            words++;
            letters += stop - start;
            if (strcmp(word, "sample") == 0) {
                samples++;
            } else if (strstr(word, "ing")) {
                endings++;
                if (strcmp(word, previous) == 0) repeats++;
                strcpy(previous, word);
            }
            start = stop + 1;
        }
    }

    printf("words %ld\nletters %ld\nsamples %ld\nendings %ld\nrepeats %ld\n", words, letters, samples, endings,
           repeats);
    return 0;
}
