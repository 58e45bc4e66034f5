#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

/// Myst, a stack machine with dynamic types, as the target of your own language. Bytecode is a string of bytes.
namespace menagerie::myst {

enum class Opcode : std::uint8_t {
    Nop = 0x00,
    GetLocal = 0x01,
    SetLocal = 0x02,
    Push = 0x10,
    Pop = 0x11,
    Dup = 0x12,
    DupN = 0x13,
    Add = 0x20,
    Subtract = 0x21,
    Multiply = 0x22,
    Divide = 0x23,
    Power = 0x24,
    Negate = 0x25,
    Equal = 0x30,
    NotEqual = 0x31,
    LessThan = 0x32,
    LessEqual = 0x33,
    GreaterEqual = 0x34,
    GreaterThan = 0x35,
    And = 0x40,
    Or = 0x41,
    Not = 0x42,
    Label = 0x50,
    Jump = 0x51,
    JumpTo = 0x52,
    JumpIf = 0x53,
    JumpUnless = 0x54,
    BuildArray = 0x80,
    BuildMap = 0x81,
    Splat = 0x90,
    Write = 0xa0,
};

struct Nil {
    bool operator==(const Nil&) const = default;
};

struct Symbol {
    std::string name;

    bool operator==(const Symbol&) const = default;
};

/// A value that is no array or map.
using Literal = std::variant<Nil, bool, std::int64_t, double, std::string, Symbol>;

/// A program that cannot be built or assembled, or bytecode that cannot be listed.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Writes bytecode, an instruction at a time. A call that throws `Error` adds nothing.
class Builder {
public:
    /// An instruction without an operand.
    Builder& emit(Opcode opcode);
    /// An instruction with the name of a local or a label. Any jump may name a label, before or after it is placed.
    Builder& emit(Opcode opcode, std::string_view name);
    /// An instruction with a count, or a jump to the instruction of that index.
    Builder& emit(Opcode opcode, std::int64_t number);
    Builder& push(const Literal& value);

    /// The number of instructions so far, which is the index of the next.
    [[nodiscard]] std::size_t size() const { return size_; }
    /// The bytecode. Throws `Error` if a jump leads nowhere.
    [[nodiscard]] std::string finish() const;

private:
    struct NamedJump {
        std::size_t offset;  ///< Of the index that is still to be filled in.
        std::string label;
    };

    Builder& append(Opcode opcode, const Literal& operand);

    std::string bytes_;
    std::size_t size_ = 0;
    std::map<std::string, std::size_t, std::less<>> labels_;
    std::vector<NamedJump> namedJumps_;
};

/// Turns `.masm` text into bytecode. `Error` has the messages, with `name` as the file's.
[[nodiscard]] std::string assemble(std::string_view source, std::string_view name = "source");
/// A listing that assembles back to the same bytes. Throws `Error` for bytecode that would be refused.
[[nodiscard]] std::string disassemble(std::string_view bytecode);

struct Settings {
    /// Gets what `write` prints, in pieces. Without it, that goes to standard output.
    std::function<void(std::string_view)> output{};
    std::optional<std::uint64_t> maxSteps{};
    std::size_t maxMemory = std::size_t{1} << 30;  ///< Bytes of stack and values.
    std::optional<std::chrono::duration<double>> timeout{};
    std::stop_token stop{};  ///< Lets another thread end the run.
    bool nativeCode = true;  ///< Whether hot loops are compiled to machine code.
};

enum class Status : std::uint8_t { Finished, Refused, Failed, StepLimit, MemoryLimit, TimeLimit, Interrupted };

struct Result {
    Status status = Status::Finished;
    std::uint64_t steps = 0;  ///< Instructions completed.
    std::string message{};    ///< Unless it finished, why not.
    /// Where it did not go on: the index of an instruction, or for refused bytecode the offset of a byte.
    std::size_t position = 0;

    /// If it finished with something on the stack: the top as `write` would print it, without the line break.
    std::optional<std::string> text{};
    /// The same as a value, unless it is an array or a map.
    std::optional<Literal> value{};
};

/// Checks and runs bytecode, which need not be trusted. Runs share nothing, so any number of threads may call this.
[[nodiscard]] Result run(std::string_view bytecode, const Settings& settings = {});

}  // namespace menagerie::myst
