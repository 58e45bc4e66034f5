#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "yazoo/check/check.hpp"
#include "yazoo/check/survey.hpp"

namespace menagerie::yazoo::check {

using Findings = std::vector<Finding>;

/// Names and members that no search can find, and `that` with nothing to stand for.
void checkNames(const Survey& survey, const LibraryNames& library, Findings& findings);

/// A list or number copied to a whole array, a fraction stored in an integer, and `:=` in place of `=`.
void checkAssignments(const Survey& survey, Findings& findings);

/// Arguments that pass nothing, and built-ins with too many or too few.
void checkArguments(const Survey& survey, Findings& findings);

/// Sentences, conditions and `for` loops that never run.
void checkFlow(const Survey& survey, Findings& findings);

/// Conditions that count on `and` or `or` skipping their right side.
void checkGuards(const Survey& survey, Findings& findings);

}  // namespace menagerie::yazoo::check
