#include "native/passes.hpp"

namespace menagerie::native {

void optimize(Function& function) {
    // The first walk shrinks what peeling has to copy. A later one sees the phis and the edges that the one before
    // settled: which values are invariant, and which counters only rise.
    const bool droppedEdge = numberValues(function);
    const bool peeled = peelLoops(function);
    if (droppedEdge || !function.loops.empty()) numberValues(function);
    if (peeled) numberValues(function);
    removeDeadStores(function);
    removeNarrowings(function);
}

}  // namespace menagerie::native
