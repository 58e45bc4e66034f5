#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "support/host.hpp"
#include "yazoo/lower/script.hpp"

namespace menagerie::yazoo {

struct BuiltinCall;

/// Whatever knows the routines that `call` can run.
class RoutineCaller {
public:
    virtual ~RoutineCaller() = default;
    /// Runs the routine that the first argument names, and returns what it returns.
    virtual int callRoutine(const BuiltinCall& call) = 0;
};

/// The state of one runtime that the built-ins work with.
struct Environment : LoweringContext {
    Environment(ObjectSpace& objectSpace, Host& scriptHost);

    [[nodiscard]] Variable& reg(RegisterId id) const { return *registers[static_cast<std::size_t>(id)]; }
    void setInteger(RegisterId id, std::int64_t number) const {
        reg(id).inlineData = static_cast<std::uint64_t>(number);
    }
    void setReal(double number) const { reg(RegisterId::Double).inlineData = std::bit_cast<std::uint64_t>(number); }
    void setText(Text* text) const { reg(RegisterId::String).text(0) = text; }

    void seedRandom(std::optional<std::uint64_t> seed);
    /// Uniform, from 0 up to 1.
    double nextRandom() noexcept;

    Host& host;
    /// Set before any code runs.
    RoutineCaller* routines = nullptr;
    bool sandbox = false;
    /// What the script wants the process to end with, if it ends well.
    int exitStatus = 0;
    /// What `compile` made last, so that `transform` can give the same bytes their names and lines back.
    struct Compiled {
        std::string bytes;
        NameTable names;
        SourceMap sourceMap;
    };
    std::optional<Compiled> lastCompiled;
    /// Reused by the built-ins that put text together.
    std::string scratch;

private:
    std::uint64_t randomState_ = 0;
};

}  // namespace menagerie::yazoo
