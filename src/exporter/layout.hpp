#pragma once

#include "exporter/block_writer.hpp"
#include "exporter/flow.hpp"
#include "exporter/runtime.hpp"

namespace menagerie::exporter {

/// Gives BEAST's variables their homes in `program`, and puts those in place of the cells in `flow`. Drops the
/// bookkeeping that nothing reads, and adds the ports with the code that prepares and shows them.
[[nodiscard]] RuntimeNeeds layOut(const Setting& setting, Flow& flow, Program& program);

}  // namespace menagerie::exporter
