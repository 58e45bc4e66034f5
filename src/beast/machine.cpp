#include "beast/machine.hpp"

#include <unistd.h>

#include <chrono>

#include "beast/service_effects.hpp"

namespace menagerie::beast {

#define BEAST_OPERATOR(opcode, name, builder, ...)                                 \
    static_assert(                                                                 \
        requires(ServiceEffects effects, Instruction in) { effects.builder(in); }, \
        "the operator " #name " needs an effect called " #builder);
#include "beast/operators.def"
#undef BEAST_OPERATOR

RandomSource RandomSource::unpredictable() {
    // The clock stands in if the system call is refused. Setting up a std::random_device takes far longer than a trial.
    RandomSource source{scramble(std::chrono::steady_clock::now().time_since_epoch().count())};
    [[maybe_unused]] const int refused = ::getentropy(&source.counter, sizeof source.counter);
    return source;
}

void Machine::execute(const Instruction& instruction) { perform(ServiceEffects(*this), instruction); }

void Machine::reset() {
    pc = 0;
    terminated = false;
    returnCode = 0;
    variables.clear(budget);
    strings.clear(budget);
    printBuffer.clear();
}

void Machine::setBehavior(std::int32_t index, Behavior behavior) {
    std::uint8_t flags = 0;
    if (behavior == Behavior::Input) flags = kInput;
    if (behavior == Behavior::Output) flags = kOutput | kUnwritten;
    require(variables.create(index, flags, budget), Fault::MemoryLimit);
}

void Machine::setValue(Reference reference, std::int32_t value) {
    const Cell cell = resolve(reference);
    if (!cell) return;
    *cell.value = value;
    if (cell.has(kInput)) variables.raise(cell, kUnread);
}

std::int32_t Machine::collectValue(Reference reference) {
    const Cell cell = resolve(reference);
    if (!cell) return 0;
    if (cell.has(kOutput)) variables.raise(cell, kUnwritten);
    return *cell.value;
}

RandomSource& Machine::randomSource() {
    if (!seededSource) seededSource = RandomSource::unpredictable();
    return *seededSource;
}

void Machine::print(std::string_view text) {
    const bool fits = printBuffer.size() + text.size() <= printLimit;
    if (!require(fits, Fault::PrintBufferFull, static_cast<std::int32_t>(text.size()))) return;
    printBuffer += text;
    if (environment != nullptr) environment->printed(printBuffer);
}

const std::string* Machine::findString(std::int32_t index, Fault whenUnset) {
    requireStringIndex(index);
    const std::string* text = strings.find(index);
    return require(text != nullptr, whenUnset, index) ? text : nullptr;
}

}  // namespace menagerie::beast
