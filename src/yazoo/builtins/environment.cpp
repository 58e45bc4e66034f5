#include "yazoo/builtins/environment.hpp"

#include <unistd.h>

#include <chrono>

namespace menagerie::yazoo {

Environment::Environment(ObjectSpace& objectSpace, Host& scriptHost) : LoweringContext{objectSpace}, host(scriptHost) {
    using enum Kind;
    constexpr std::array<Kind, kRegisterCount> kKinds{Slong, Double,    String, Composite, Slong,
                                                      Slong, Composite, Slong,  Slong,     Composite};
    for (std::size_t index = 0; index < kKinds.size(); ++index)
        registers[index] = space.makeVariable(space.types.basic(kKinds[index]));
}

void Environment::seedRandom(std::optional<std::uint64_t> seed) {
    const auto now = static_cast<std::uint64_t>(std::chrono::system_clock::now().time_since_epoch().count());
    randomState_ =
        seed.value_or(now ^ static_cast<std::uint64_t>(getpid()) << 40 ^ reinterpret_cast<std::uintptr_t>(this));
}

double Environment::nextRandom() noexcept {
    // SplitMix64: the same numbers for a seed on every platform, which the standard distributions do not promise.
    std::uint64_t bits = randomState_ += 0x9E37'79B9'7F4A'7C15;
    bits = (bits ^ bits >> 30) * 0xBF58'476D'1CE4'E5B9;
    bits = (bits ^ bits >> 27) * 0x94D0'49BB'1331'11EB;
    return static_cast<double>(static_cast<std::int64_t>((bits ^ bits >> 31) >> 11)) * 0x1p-53;
}

}  // namespace menagerie::yazoo
