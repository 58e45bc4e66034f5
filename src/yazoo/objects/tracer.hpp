#pragma once

#include <vector>

#include "yazoo/objects/cell.hpp"
#include "yazoo/objects/heap.hpp"

namespace menagerie::yazoo {

class ObjectSpace;
struct Slot;
struct Value;
struct Variable;

/// Marks all that can be reached from what it is shown, without recursion.
class Tracer {
public:
    explicit Tracer(ObjectSpace& space) : space_(space) {}

    void mark(Cell* cell) {
        if (cell != nullptr && Heap::mark(cell)) cells_.push_back({cell, nullptr});
    }
    void mark(const Descriptor* descriptor) {
        if (descriptor == nullptr || descriptor->marked) return;
        descriptor->marked = true;
        descriptors_.push_back(descriptor);
    }
    void mark(const Value& value);
    void finish();

private:
    /// A cell that has been marked, and is still to be scanned.
    struct Pending {
        Cell* cell;
        Variable* aliasHolder;  ///< What led to it, if that was an alias.
    };

    void scan(Cell& cell);
    void scanCells();
    void markSlot(Variable& holder, const Slot& slot);

    ObjectSpace& space_;
    std::vector<Pending> cells_;
    std::vector<const Descriptor*> descriptors_;
};

}  // namespace menagerie::yazoo
