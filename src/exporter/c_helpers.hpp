#pragma once

#include <array>
#include <string_view>

#include "exporter/printer.hpp"

namespace menagerie::exporter {

/// The keywords of C up to C23, the macros in lower case, and the names that the body of a routine may mention.
inline constexpr std::string_view kReservedInC =
    "alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern false "
    "float for goto if inline int long nullptr register restrict return short signed sizeof static static_assert "
    "struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile while "
    "errno i386 linux stderr stdin stdout unix int32_t uint32_t memset setjmp "
    "io ports state texts faulted at_line_start run_program run_body show_outputs main";

inline constexpr auto kCHelpers = std::to_array<Helper>({
    {"to_signed", R"(
static int32_t to_signed(uint32_t bits) { return bits <= INT32_MAX ? (int32_t)bits : -(int32_t)~bits - 1; }
)"},
    {"add", R"(
/* A sum that wraps around. */
static int32_t add(int32_t a, int32_t b) { return to_signed((uint32_t)a + (uint32_t)b); }
)"},
    {"subtract", R"(
/* A difference that wraps around. */
static int32_t subtract(int32_t a, int32_t b) { return to_signed((uint32_t)a - (uint32_t)b); }
)"},
    {"multiply", R"(
/* A product that wraps around. */
static int32_t multiply(int32_t a, int32_t b) { return to_signed((uint32_t)((int64_t)a * b)); }
)"},
    {"divide", R"(
/* A quotient that wraps around, and is 0 for a divisor of 0. */
static int32_t divide(int32_t a, int32_t b) { return b == 0 ? 0 : to_signed((uint32_t)((int64_t)a / b)); }
)"},
    {"modulo", R"(
/* INT32_MIN % -1 would overflow. */
static int32_t modulo(int32_t a, int32_t b) { return b == -1 ? 0 : a % b; }
)"},
    {"minimum", R"(
static int32_t minimum(int32_t a, int32_t b) { return a < b ? a : b; }
)"},
    {"maximum", R"(
static int32_t maximum(int32_t a, int32_t b) { return a > b ? a : b; }
)"},
    {"shift_left", R"(
static int32_t shift_left(int32_t a, int32_t places) { return to_signed((uint32_t)a << (places & 31)); }
)"},
    {"shift_right", R"(
/* Zeros come in. */
static int32_t shift_right(int32_t a, int32_t places) { return to_signed((uint32_t)a >> (places & 31)); }
)"},
    {"rotate_left", R"(
static int32_t rotate_left(int32_t a, int32_t places) {
    return shift_left(a, places) | shift_right(a, 32 - (places & 31));
}
)"},
    {"low_byte", R"(
static int32_t low_byte(int32_t a) { return (a & 127) - (a & 128); }
)"},
    {"random_word", R"(
/* SplitMix64, seeded from the clocks and the address of its counter. */
static int32_t random_word(void) {
    static uint64_t counter;
    if (counter == 0) counter = ((uint64_t)time(NULL) << 32) ^ (uint64_t)clock() ^ (uint64_t)(uintptr_t)&counter;
    uint64_t bits = counter += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return to_signed((uint32_t)(bits ^ (bits >> 31)));
}
)"},
    {"clock_call", R"(
/* The zone's hours and minutes; then, in UTC, the second, minute, hour, day, month, year, week and weekday. */
static int32_t clock_call(int which) {
    const time_t now = time(NULL);
    const struct tm utc = *gmtime(&now);
    const struct tm local = *localtime(&now);
    const int zone = (local.tm_hour - utc.tm_hour) * 60 + local.tm_min - utc.tm_min;
    struct tm new_year = {.tm_year = utc.tm_year, .tm_mday = 1};
    const time_t year_start = mktime(&new_year);
    const int week = (utc.tm_mday - 1 + gmtime(&year_start)->tm_wday) / 7 + 1;
    const int results[] = {zone / 60 - (zone % 60 < 0), zone % 60, utc.tm_sec, utc.tm_min, utc.tm_hour,
                           utc.tm_mday, utc.tm_mon, utc.tm_year, week, utc.tm_wday};
    return results[which];
}
)"},
    {"print_number", R"(
static void print_number(int32_t number) {
    printf("%ld", (long)number);
~    at_line_start = 0;
}
)"},
    {"print_byte", R"(
static void print_byte(int32_t byte) {
    putchar(byte & 255);
~    at_line_start = (byte & 255) == '\n';
}
)"},
    {"print_text", R"(
static void print_text(const char *text) {
    fputs(text, stdout);
~    at_line_start = text[strlen(text) - 1] == '\n';
}
)"},
    {"fault", R"(
static int fault(const char *message) {
    fflush(stdout);
    fprintf(stderr, "error: %s\n", message);
    return FAULTED;
}
)"},
    {"fault_about", R"(
static int fault_about(const char *before, int32_t number, const char *after) {
    fflush(stdout);
    fprintf(stderr, "error: %s%ld%s\n", before, (long)number, after);
    return FAULTED;
}
)"},
});

/// What only `main` needs.
inline constexpr auto kCMainHelpers = std::to_array<Helper>({
    {"take_input", R"(
/* Returns how many values `argument` gives to this input, as in name=1,2,3, or -1 if it is for another. */
static int32_t take_input(const char *argument, const char *name, int32_t *values, int32_t least, int32_t room) {
    const size_t length = strlen(name);
    if (strncmp(argument, name, length) != 0 || argument[length] != '=') return -1;
    for (int32_t i = 0; i < room; i++) values[i] = 0;
    int32_t count = 0;
    const char *text = argument + length + 1;
    while (*(text += strspn(text, "[], ")) != '\0' && count < room) {
        char *end;
        const long long value = strtoll(text, &end, 10);
        if (end == text || strchr("], ", *end) == NULL || value < INT32_MIN || value > (long long)UINT32_MAX) break;
        values[count++] = (int32_t)(value > INT32_MAX ? value - 4294967296 : value);
        text = end;
    }
    if (*text == '\0' && count >= least) return count;
    fprintf(stderr, "error: %s: give %ld to %ld whole numbers of 32 bits\n", argument, (long)least, (long)room);
    exit(64);
}
)"},
});

}  // namespace menagerie::exporter
