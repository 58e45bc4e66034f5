#include "myst/bytecode.hpp"

#include <fmt/core.h>

#include <bit>
#include <map>
#include <utility>

#include "support/little_endian.hpp"
#include "support/suggest.hpp"

namespace menagerie::myst {
namespace {

enum class Tag : std::uint8_t {
    Nil = 0x00,
    Integer = 0x01,
    Float = 0x02,
    String = 0x04,
    Symbol = 0x08,
    False = 0x10,
    True = 0x11,
};

/// Reads statements, and throws a `Refusal` at the first that is malformed.
class Decoder {
public:
    explicit Decoder(std::string_view bytecode) : bytecode_(bytecode) {}

    [[nodiscard]] bool atEnd() const { return at_ == bytecode_.size(); }

    Statement next() {
        start_ = at_;
        const auto byte = read<std::uint8_t>();
        info_ = findOpcode(static_cast<Opcode>(byte));
        if (info_ == nullptr) refuse(fmt::format("unknown opcode 0x{:02x}", byte));
        return {info_, readOperand(), start_};
    }

private:
    Literal readOperand() {
        if (info_->operand == Operand::None) return Nil{};
        if (isName(info_->operand)) return readBytes();
        Literal value = readValue();
        if (info_->operand == Operand::Value) return value;
        const auto* number = std::get_if<std::int64_t>(&value);
        if (number == nullptr) refuse(fmt::format("the operand of '{}' is not an Integer", info_->name));
        if (info_->operand == Operand::Count) {
            if (std::string fault = findFaultInCount(*info_, *number); !fault.empty()) refuse(std::move(fault));
        }
        return value;
    }

    Literal readValue() {
        const auto tag = read<std::uint8_t>();
        switch (static_cast<Tag>(tag)) {
            case Tag::Nil: return Nil{};
            case Tag::Integer: return read<std::int64_t>();
            case Tag::Float: return read<double>();
            case Tag::String: return readBytes();
            case Tag::Symbol: return Symbol{readBytes()};
            case Tag::False: return false;
            case Tag::True: return true;
        }
        refuse(fmt::format("unknown tag 0x{:02x} in the operand of '{}'", tag, info_->name));
    }

    template <typename Number>
    Number read() {
        if (bytecode_.size() - at_ < sizeof(Number)) refuseCutOff();
        return readLittleEndian<Number>(bytecode_.data() + std::exchange(at_, at_ + sizeof(Number)));
    }

    std::string readBytes() {
        const std::size_t end = bytecode_.find('\0', at_);
        if (end == std::string_view::npos) refuseCutOff();
        const std::size_t first = std::exchange(at_, end + 1);
        return std::string(bytecode_.substr(first, end - first));
    }

    [[noreturn]] void refuseCutOff() const { refuse(fmt::format("the operand of '{}' is cut off", info_->name)); }
    [[noreturn]] void refuse(std::string message) const { throw Refusal{start_, std::move(message)}; }

    std::string_view bytecode_;
    std::size_t at_ = 0;
    std::size_t start_ = 0;
    const OpcodeInfo* info_ = nullptr;
};

void resolveJumps(Program& program) {
    std::map<std::string_view, std::size_t> labels;
    for (std::size_t index = 0; index < program.size(); ++index) {
        const Statement& statement = program[index];
        if (statement.info->operand != Operand::NewLabel) continue;
        const auto& name = std::get<std::string>(statement.operand);
        if (!labels.emplace(name, index).second) {
            throw Refusal{statement.offset, fmt::format("the label '{}' is repeated", name)};
        }
    }
    for (Statement& statement : program) {
        if (statement.info->operand == Operand::Index) {
            const auto index = std::get<std::int64_t>(statement.operand);
            if (index < 0 || index > std::ssize(program)) {
                throw Refusal{statement.offset, fmt::format("there is no instruction {} to jump to", index),
                              fmt::format("the program ends at {}", program.size())};
            }
            statement.target = index;
        } else if (statement.info->operand == Operand::Label) {
            const auto& name = std::get<std::string>(statement.operand);
            const auto found = labels.find(name);
            if (found == labels.end()) {
                Suggester suggester(name);
                for (const auto& [label, index] : labels) suggester.consider(label);
                throw Refusal{statement.offset, fmt::format("unknown label '{}'", name), suggester.hint()};
            }
            statement.target = found->second;
        }
    }
}

struct ValueEncoder {
    std::string& bytecode;

    void operator()(Nil /*nil*/) const { tag(Tag::Nil); }
    void operator()(bool truth) const { tag(truth ? Tag::True : Tag::False); }
    void operator()(std::int64_t integer) const { appendLittleEndian(tag(Tag::Integer), integer, sizeof integer); }
    void operator()(double real) const {
        appendLittleEndian(tag(Tag::Float), std::bit_cast<std::int64_t>(real), sizeof real);
    }
    void operator()(const std::string& text) const { tag(Tag::String) += text + '\0'; }
    void operator()(const Symbol& symbol) const { tag(Tag::Symbol) += symbol.name + '\0'; }

    // NOLINTNEXTLINE(modernize-use-nodiscard): a tag may stand alone.
    std::string& tag(Tag which) const { return bytecode += static_cast<char>(which); }
};

}  // namespace

std::variant<Program, Refusal> load(std::string_view bytecode, Allowance allowance) {
    try {
        Program program;
        // The bytecode, the names and strings that are read from it, and the machine's copies of those.
        allowance.spend(3 * bytecode.size());
        for (Decoder decoder(bytecode); !decoder.atEnd();) {
            allowance.spend(2 * sizeof(Statement));
            program.push_back(decoder.next());
        }
        resolveJumps(program);
        return program;
    } catch (Refusal& refusal) {
        return std::move(refusal);
    }
}

void encode(const OpcodeInfo& info, const Literal& operand, std::string& bytecode) {
    bytecode += static_cast<char>(info.opcode);
    if (isName(info.operand)) {
        bytecode += std::get<std::string>(operand) + '\0';
    } else if (info.operand != Operand::None) {
        std::visit(ValueEncoder{bytecode}, operand);
    }
}

std::string findFaultInCount(const OpcodeInfo& info, std::int64_t count) {
    if (count < 0) return fmt::format("the count of '{}' is negative: {}", info.name, count);
    if (info.opcode == Opcode::BuildMap && count % 2 != 0) {
        return fmt::format("'buildmap' counts keys and values, so {} must be even", count);
    }
    return {};
}

}  // namespace menagerie::myst
