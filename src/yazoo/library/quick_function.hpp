#pragma once

#include <span>

#include "yazoo/library/library_call.hpp"

namespace menagerie::yazoo {

/// The arguments as a function is given them, in memory that the next call uses again.
[[nodiscard]] std::span<const Value> asItems(Machine& machine, std::span<const Value> arguments);

/// Whether a function needs its ranges wrapped as arrays.
enum class Ranges { Wrapped, Bare };

/// A `QuickCall` that runs `kFunction`. If that fails, it is run again the usual way, which can say where.
template <Value (*kFunction)(LibraryCall&), Ranges kRanges = Ranges::Wrapped>
[[gnu::noinline]] std::int64_t runWithoutFrame(void* context, Variable* self, std::int64_t instance,
                                               const Value* arguments, std::int64_t count, Value* result) noexcept try {
    Library& library = *static_cast<Library*>(context);
    Machine& machine = library.machine;
    std::span<const Value> items(arguments, count);
    for (const Value& item : items) {
        if (item.kind != Kind::None || (kRanges == Ranges::Bare && item.form == Form::Range)) [[likely]]
            continue;
        items = asItems(machine, items);
        break;
    }
    LibraryCall call({machine.environment,
                      machine.space,
                      items,
                      {self, static_cast<std::uint32_t>(instance)},
                      static_cast<Scope*>(self->paths)},
                     library);
    result->copySingle(kFunction(call));
    return 1;
} catch (...) {
    return 0;
}

/// The entry of a function that uses no options and no frame, and changes nothing if it fails.
template <Value (*kFunction)(LibraryCall&), Ranges kRanges = Ranges::Wrapped>
[[nodiscard]] constexpr LibraryEntry quickFunction(std::string_view usage, std::string_view summary, std::size_t least,
                                                   std::size_t most, DirectCall (*direct)() = nullptr) {
    return {usage, summary, kFunction, least, most, direct, runWithoutFrame<kFunction, kRanges>};
}

}  // namespace menagerie::yazoo
