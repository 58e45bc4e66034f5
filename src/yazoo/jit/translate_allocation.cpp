#include <bit>

#include "yazoo/jit/helpers.hpp"
#include "yazoo/jit/translator.hpp"

namespace menagerie::yazoo::jit {

Ssa Translator::allocate(const Cell& header, std::size_t bytes) {
    Heap& heap = machine_.space.heap;
    Heap::Gap& gap = heap.gapFor(bytes);
    const auto place = [&](std::byte* const& pointer) {
        return native::Address{out_.pointer(&pointer), 0, native::Storage::I64, {kAllocator}};
    };
    // Read afresh each time, since they are not worth a register.
    const Ssa cursor = out_.loadVolatile(place(gap.cursor));
    const auto refill = [&] {
        const Ssa found = out_.callHelper(
            helpers::allocate, {out_.pointer(&heap), out_.integer(static_cast<std::int64_t>(bytes))}, kAllocates);
        guard(out_.unequal(found, 0));
        return found;
    };
    const Ssa cell = out_.unless(cursor, out_.equal(cursor, out_.loadVolatile(place(gap.limit))), refill, true);
    out_.store(place(gap.cursor), out_.plus(cell, static_cast<std::int64_t>(Heap::cellBytes(bytes))));
    out_.initialize(cell, field::kHeader, out_.integer(std::bit_cast<std::int64_t>(header)));
    return cell;
}

Ssa Translator::makeRecipe(const Type& type, Ssa paths, Word block) {
    const Ssa recipe = allocate({Kind::Recipe, 0, false, 0, 1}, sizeof(Recipe));
    out_.initialize(recipe, field::kRecipeType, out_.refer(&type));
    out_.initialize(recipe, field::kRecipePaths, paths);
    out_.initialize(recipe, field::kRecipeBlock, out_.integer(block));
    return recipe;
}

}  // namespace menagerie::yazoo::jit
