#include "yazoo/interp/quick_arrays.hpp"

#include <cstring>

namespace menagerie::yazoo {
namespace {

/// The column of an array of numbers or strings that is not itself part of an array.
Variable* scalarColumnOf(const Variable& array) {
    const bool isSimple = isScalar(array.shape->elementKind) && !array.isColumn();
    return isSimple ? array.slots[0].target : nullptr;
}

}  // namespace

std::int64_t copyAllAtOnce(const Variable* left, const Variable* right) noexcept {
    const Variable* const target = scalarColumnOf(*left);
    const Variable* const source = scalarColumnOf(*right);
    if (target == nullptr || source == nullptr || target->kind != source->kind || target->count != source->count)
        return 0;
    // The general routine can be stopped part of the way.
    constexpr std::uint32_t kMostElements = 1 << 20;
    if (target->count > kMostElements) return 0;
    std::memmove(target->data, source->data, target->count * scalarBytes(target->kind));
    return 1;
}

}  // namespace menagerie::yazoo
