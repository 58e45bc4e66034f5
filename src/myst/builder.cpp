#include <fmt/core.h>

#include "menagerie/myst.hpp"
#include "myst/bytecode.hpp"
#include "support/little_endian.hpp"

namespace menagerie::myst {
namespace {

const OpcodeInfo& infoOf(Opcode opcode) {
    const OpcodeInfo* info = findOpcode(opcode);
    if (info == nullptr) throw Error(fmt::format("unknown opcode 0x{:02x}", static_cast<int>(opcode)));
    return *info;
}

void requireNoZeroByte(std::string_view text) {
    if (text.find('\0') != std::string_view::npos) throw Error("a name, a string or a symbol cannot hold a zero byte");
}

}  // namespace

Builder& Builder::emit(Opcode opcode) {
    const OpcodeInfo& info = infoOf(opcode);
    if (info.operand != Operand::None) throw Error(fmt::format("'{}' needs an operand", info.name));
    return append(opcode, Nil{});
}

Builder& Builder::emit(Opcode opcode, std::string_view name) {
    const OpcodeInfo& info = infoOf(opcode);
    requireNoZeroByte(name);
    if (info.operand == Operand::Index) {
        append(opcode, std::int64_t{0});
        namedJumps_.push_back({bytes_.size() - sizeof(std::int64_t), std::string(name)});
        return *this;
    }
    if (!isName(info.operand)) throw Error(fmt::format("'{}' takes no name", info.name));
    if (info.operand == Operand::NewLabel && !labels_.emplace(name, size_).second) {
        throw Error(fmt::format("the label '{}' is repeated", name));
    }
    return append(opcode, std::string(name));
}

Builder& Builder::emit(Opcode opcode, std::int64_t number) {
    const OpcodeInfo& info = infoOf(opcode);
    if (info.operand == Operand::Count) {
        if (const std::string fault = findFaultInCount(info, number); !fault.empty()) throw Error(fault);
    } else if (info.operand != Operand::Index) {
        throw Error(fmt::format("'{}' takes no count or index", info.name));
    }
    return append(opcode, number);
}

Builder& Builder::push(const Literal& value) {
    if (const auto* text = std::get_if<std::string>(&value)) requireNoZeroByte(*text);
    if (const auto* symbol = std::get_if<Symbol>(&value)) requireNoZeroByte(symbol->name);
    return append(Opcode::Push, value);
}

Builder& Builder::append(Opcode opcode, const Literal& operand) {
    encode(infoOf(opcode), operand, bytes_);
    ++size_;
    return *this;
}

std::string Builder::finish() const {
    std::string bytecode = bytes_;
    for (const NamedJump& jump : namedJumps_) {
        const auto found = labels_.find(jump.label);
        if (found == labels_.end()) throw Error(fmt::format("unknown label '{}'", jump.label));
        std::string index;
        appendLittleEndian(index, static_cast<std::int64_t>(found->second), sizeof(std::int64_t));
        bytecode.replace(jump.offset, index.size(), index);
    }
    const auto loaded = load(bytecode);
    if (const auto* refusal = std::get_if<Refusal>(&loaded)) throw Error(refusal->message);
    return bytecode;
}

}  // namespace menagerie::myst
