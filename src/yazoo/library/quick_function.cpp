#include "yazoo/library/quick_function.hpp"

#include "yazoo/interp/lists.hpp"

namespace menagerie::yazoo {

std::span<const Value> asItems(Machine& machine, std::span<const Value> arguments) {
    std::vector<Value>& items = machine.builtinArguments;
    items.clear();
    for (const Value& argument : arguments) items.push_back(asItem(machine.space, argument, SIZE_MAX));
    return items;
}

}  // namespace menagerie::yazoo
