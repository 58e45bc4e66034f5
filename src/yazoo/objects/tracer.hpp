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
        if (cell != nullptr && Heap::mark(cell)) cells_.push_back(cell);
    }
    void mark(const Descriptor* descriptor) {
        if (descriptor == nullptr || descriptor->marked) return;
        descriptor->marked = true;
        descriptors_.push_back(descriptor);
    }
    void mark(const Value& value);
    void finish();

private:
    void scan(Cell& cell);
    void scanSlots(Variable& holder, std::size_t count);

    ObjectSpace& space_;
    std::vector<Cell*> cells_;
    std::vector<const Descriptor*> descriptors_;
};

}  // namespace menagerie::yazoo
