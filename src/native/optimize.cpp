#include "native/passes.hpp"

namespace menagerie::native {

void optimize(Function& function) {
    constexpr std::size_t kLargestPolished = 8000;
    const bool polish = function.instructions.size() <= kLargestPolished;
    // The first walk shrinks what peeling has to copy. A later one sees the phis and the edges that the one before
    // settled: which values are invariant, and which counters only rise.
    const bool droppedEdge = numberValues(function);
    const bool peeled = peelLoops(function, Peeling::InnerLoops);
    if (peeled || (polish && (droppedEdge || !function.loops.empty()))) numberValues(function);
    const bool selected = polish && makeSelects(function);
    if (polish && (peelLoops(function, Peeling::OuterLoops) || peeled || selected)) numberValues(function);
    removeDeadStores(function);
    removeNarrowings(function);
}

}  // namespace menagerie::native
