#pragma once

#include <array>
#include <string_view>

#include "exporter/printer.hpp"

namespace menagerie::exporter {

/// Yazoo's reserved words and types, those that are special in flow, and the names that the script itself uses.
inline constexpr std::string_view kReservedInYazoo =
    "and args block code delete do else elseif endf endif endw eor exit for if mod not nothing or remove return that "
    "this until while xor end in step break continue ubyte sbyte ushort sshort ulong slong single double string "
    "bit_and bit_or bit_xor bit_not shift_left shift_right min max cat split replace unix_time exit_with print_error "
    "at_line_start run_program show_outputs take_argument return_code";

// An slong has 64 bits, so each result that may pass 32 is wrapped. A function gives `x + 0`, since `x` itself would
// change with the next call.
inline constexpr auto kYazooHelpers = std::to_array<Helper>({
    {"wrap", R"(
| The lowest 32 bits, as a signed number.
wrap :: { code, return bit_and(args[1] + 2147483648, 4294967295) - 2147483648 }
)"},
    {"divide", R"(
| Rounds toward zero, and gives 0 for a divisor of 0.
divide :: { code, if args[2] == 0, return 0, else, return wrap(args[1] / args[2] mod 4294967296) + 0, endif }
)"},
    {"shifted_left", R"(
shifted_left :: { code, return wrap(shift_left(bit_and(args[1], 4294967295), bit_and(args[2], 31))) + 0 }
)"},
    {"shifted_right", R"(
shifted_right :: { code, return wrap(shift_right(bit_and(args[1], 4294967295), bit_and(args[2], 31))) + 0 }
)"},
    {"rotated_left", R"(
rotated_left :: { code, return bit_or(shifted_left(args[1], args[2]), shifted_right(args[1], -args[2])) }
)"},
    {"low_byte", R"(
low_byte :: { code, return bit_and(args[1], 127) - bit_and(args[1], 128) }
)"},
    {"random_word", R"(
random_word :: { code, return wrap(bit_and(random() * 65536, 65535) * 65536 + bit_and(random() * 65536, 65535)) + 0 }
)"},
    {"clock_call", R"(
| The zone's hours and minutes, which a script cannot see; then, in UTC, the second, minute, hour, day, month, year,
| week and weekday.
clock_call :: {
    now :: days :: weekday :: year :: month :: length :: first_weekday :: leap :: slong
    results[10] :: slong
    code
    now = unix_time()
    days = now / 86400
    weekday = (days + 4) mod 7
    year = 1969, length = 0
    while days >= length
        days = that - length, year = that + 1, leap = 0
        if year mod 400 == 0 or (year mod 4 == 0 and year mod 100 /= 0), leap = 1, endif
        length = 365 + leap
    endw
    first_weekday = (weekday + 371 - days) mod 7
    month = -1, length = 0
    while days >= length
        days = that - length, month = that + 1
        length = 31 - month mod 7 mod 2
        if month == 1, length = 28 + leap, endif
    endw
    results[3, 5] = { now mod 60, now / 60 mod 60, now / 3600 mod 24 }
    results[6, 10] = { days + 1, month, year - 1900, (days + first_weekday) / 7 + 1, weekday }
    return results[args[1] + 1] + 0
}
)"},
    {"print_number", R"(
print_number :: { code, print(args[1]), at_line_start = 0 }
)"},
    {"print_byte", R"(
| A block is printed exactly as it is.
print_byte :: {
    byte :: ubyte, raw :: block 1
    code
    byte = bit_and(args[1], 255)
    raw =! byte
    print(raw)
~    if byte == 10, at_line_start = 1, else, at_line_start = 0, endif
}
)"},
    {"print_text", R"(
print_text :: {
    code
    print(args[1])
    if extract(args[1], size(args[1]), size(args[1])) == "\n", at_line_start = 1, else, at_line_start = 0, endif
}
)"},
    {"fault", R"(
fault :: { code, print_error("error: ", args), exit_with(70) }
)"},
    {"take_input", R"(
| take_input(argument, name, least, room) tells whether the argument is for this input, as in name=1,2,3. If so, `values`
| has `room` numbers, of which it gave `count`.
take_input :: {
    values[*] :: slong, words[*] :: string, count :: i :: slong, number :: double
    code
    if find(args[1], cat(args[2], "=")) /= 1, return 0, endif
    text := extract(args[1], size(args[2]) + 2, size(args[1]))
    words[*] = split(replace(replace(replace(text, ",", " "), "[", " "), "]", " "))
    count = top(words)
    values[^0], values[^args[4]]
    for i in [1, min(count, args[4])]
        number = 0.5
        trap(read_string(words[i], number))
        if number /= round_down(number) or number < -2147483648 or number > 4294967295, count = -1, break, endif
        values[i] = wrap(number)
    endf
    if count >= args[3] and count <= args[4], return 1, endif
    print_error("error: ", args[1], ": give ", args[3], " to ", args[4], " whole numbers of 32 bits")
    exit_with(64)
}
)"},
    {"choose", R"(
choose :: { code, if args[1] /= 0, return args[2] + 0, else, return args[3] + 0, endif }
)"},
    {"is_less", R"(
is_less :: { code, if args[1] < args[2], return 1, else, return 0, endif }
)"},
    {"is_equal", R"(
is_equal :: { code, if args[1] == args[2], return 1, else, return 0, endif }
)"},
});

}  // namespace menagerie::exporter
