#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "yazoo/builtins/builtin_call.hpp"

namespace menagerie::yazoo {

/// Runs any built-in but `trap`, which is the machine's own, and returns a copy of its register or void.
[[nodiscard]] Value runBuiltin(BuiltinId id, const BuiltinCall& call);

/// Whether a built-in may write to an argument, which must then be a variable if anything else can see it.
[[nodiscard]] bool writesArgument(BuiltinId id, std::size_t index, Kind firstArgument);

// The rules that the fast paths share with the general one.

using MathFunction = double (*)(double);
/// Null unless the built-in takes one number and gives a double.
[[nodiscard]] MathFunction mathFunction(BuiltinId id);

/// `extract`; nothing if a position is outside the string.
[[nodiscard]] inline std::optional<std::string_view> extractBytes(std::string_view bytes, std::int64_t first,
                                                                  std::int64_t last) {
    if (first < 1 || last > std::ssize(bytes) || last < first - 1) return std::nullopt;
    return std::string_view(bytes.data() + first - 1, last - first + 1);
}

/// Stands for the position that `find` starts from when it is given none.
inline constexpr std::int64_t kFindFromEdge = INT64_MAX - 1;
/// `find`; -1 if the mode or the position is out of range.
[[nodiscard]] std::int64_t findBytes(const Text* text, const Text* sought, std::int64_t mode,
                                     std::int64_t position) noexcept;

namespace builtins {

// strings.cpp
void extract(const BuiltinCall& call);
void find(const BuiltinCall& call);
void printString(const BuiltinCall& call);
void readString(const BuiltinCall& call);

// input_output.cpp
void print(const BuiltinCall& call);
void input(const BuiltinCall& call);
void load(const BuiltinCall& call);
void save(const BuiltinCall& call);
void callRoutine(const BuiltinCall& call);

// code.cpp
void compile(const BuiltinCall& call);
void transform(const BuiltinCall& call);
void clip(const BuiltinCall& call);
void throwError(const BuiltinCall& call);

// reflection.cpp
void reflect(BuiltinId id, const BuiltinCall& call);

}  // namespace builtins
}  // namespace menagerie::yazoo
