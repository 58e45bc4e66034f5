#pragma once

#include <random>
#include <string>
#include <string_view>

/// A fuzz target is one file that defines `test`, `mutate` and `cross`.
namespace menagerie::fuzz {

using Random = std::minstd_rand;

/// Gives `input` to the code under test. It must write no file, load no library and start no program.
void test(std::string_view input);

/// `input` with a change that keeps its form, where changed bytes would seldom get past the reader.
/// Half of all mutations are made by this, and half by libFuzzer.
[[nodiscard]] std::string mutate(std::string_view input, Random& random);

/// `input` with a part of `donor`.
[[nodiscard]] std::string cross(std::string_view input, std::string_view donor, Random& random);

/// Ends the process with a finding.
[[noreturn]] void found(std::string_view complaint);

/// It is a finding if the two differ.
void requireSame(std::string_view what, std::string_view expected, std::string_view actual);

/// `bytes` after one of libFuzzer's own mutations, which know the dictionary and the strings that were compared.
[[nodiscard]] std::string mutateBytes(std::string bytes, std::size_t largestSize);

/// From 0 to `count` - 1.
[[nodiscard]] inline std::size_t below(std::size_t count, Random& random) { return random() % count; }

}  // namespace menagerie::fuzz
