#pragma once

#include "exporter/flow.hpp"

namespace menagerie::exporter {

/// Drops the assignments whose value nobody reads, and moves a value that is read once to where it is read. That turns
/// BEAST's one operation a line back into expressions, and its flags into conditions.
void foldAssignments(Flow& flow, const Program& program);

}  // namespace menagerie::exporter
