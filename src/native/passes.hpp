#pragma once

#include <string>

#include "native/function.hpp"

/// Every pass but `tidyControlFlow` expects tidy control flow, and leaves it so.
namespace menagerie::native {

/// Thrown by a pass whose work would grow out of all proportion to the function.
struct TooComplex {};

/// Drops unreachable blocks and dropped edges, joins blocks that always run together, gives every edge from a
/// branch to a join a block of its own, and finds dominators and loops. Blocks are renumbered so that each loop is
/// one run of them and only the edges that close a cycle go backward. Blocks reached only from cold ones become cold.
void tidyControlFlow(Function& function);

/// The first rule of the IR that the function breaks, or nothing.
[[nodiscard]] std::string findFault(const Function& function);

/// Turns the reads and writes of locals into phis.
void promoteLocals(Function& function);

/// Renames the uses of replaced values, and drops trivial phis and unused values.
void removeDeadCode(Function& function);

/// Shares equal values, forwards stores and loads, and drops the guards and branches whose outcome is known.
/// Returns whether it dropped an edge.
bool numberValues(Function& function);

enum class Peeling : std::uint8_t { InnerLoops, OuterLoops };

/// Gives loops that would gain by it a separate first iteration, from which `numberValues` then learns.
/// Returns whether there were any.
bool peelLoops(Function& function, Peeling which);

/// Turns branches between short arms into selects, which `numberValues` then tidies. Returns whether there were any.
bool makeSelects(Function& function);

/// Drops stores that their own block overwrites before anything could see them.
void removeDeadStores(Function& function);

/// Drops 32-bit narrowings whose upper half nothing reads. Afterwards a `small` comparison must read only the lower
/// halves of its operands, so no other pass may follow.
void removeNarrowings(Function& function);

/// Runs the passes in their order.
void optimize(Function& function);

}  // namespace menagerie::native
