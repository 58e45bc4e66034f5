#include "yazoo/bytecode/operators.hpp"

#include <cstddef>

namespace menagerie::yazoo {
namespace {

using enum Field;

constexpr auto kOperators = std::to_array<OperatorInfo>({
    {Opcode::Return, "ret", Category::Command, {Value}},
    {Opcode::Register, "reg", Category::Value, {RegisterId}},
    {Opcode::Builtin, "bif", Category::Value, {BuiltinId, Value}},
    {Opcode::Call, "call", Category::Value, {Slong, Value, Value}},
    {Opcode::Args, "args", Category::Value},
    {Opcode::Jump, "j", Category::Command, {Offset}},
    {Opcode::JumpIfTrue, "jt", Category::Command, {Offset, Condition}},
    {Opcode::JumpIfFalse, "jf", Category::Command, {Offset, Condition}},
    {Opcode::Exit, "exit", Category::Command},
    {Opcode::Define, "dg", Category::Value, {Flags, Value, Value}},
    {Opcode::ForcedEquate, "feq", Category::Value, {Value, Value}},
    {Opcode::CodeNumber, "cn", Category::Value, {Value, Value}},
    {Opcode::Substitute, "subst", Category::Value, {Value, Value}},
    {Opcode::Append, "app", Category::Value, {Value, Value}},
    {Opcode::Remove, "rem", Category::Command, {Value}},
    {Opcode::SearchMember, "sm", Category::Value, {MemberName}},
    {Opcode::StepToMember, "stm", Category::Value, {Value, MemberName}},
    {Opcode::StepToIndex, "sti", Category::Value, {Value, Value}},
    {Opcode::StepToIndices, "str", Category::Value, {Value, Value, Value}},
    {Opcode::StepToAll, "sta", Category::Value, {Value}},
    {Opcode::Resize, "rsz", Category::Value, {Value, Value}},
    {Opcode::InsertAt, "ins", Category::Value, {Value, Value, Value}},
    {Opcode::InsertAfter, "insa", Category::Value, {Value, Value, Value}},
    {Opcode::Delete, "del", Category::Command, {Value}},
    {Opcode::This, "this", Category::Value},
    {Opcode::That, "that", Category::Value},
    {Opcode::Nothing, "nothing", Category::Value},
    {Opcode::Equal, "eq", Category::Condition, {Value, Value}},
    {Opcode::NotEqual, "ne", Category::Condition, {Value, Value}},
    {Opcode::Greater, "gt", Category::Condition, {Value, Value}},
    {Opcode::GreaterOrEqual, "ge", Category::Condition, {Value, Value}},
    {Opcode::Less, "lt", Category::Condition, {Value, Value}},
    {Opcode::LessOrEqual, "le", Category::Condition, {Value, Value}},
    {Opcode::And, "and", Category::Condition, {Condition, Condition}},
    {Opcode::Or, "or", Category::Condition, {Condition, Condition}},
    {Opcode::Xor, "xor", Category::Condition, {Condition, Condition}},
    {Opcode::Not, "not", Category::Condition, {Condition}},
    {Opcode::SameStorage, "same", Category::Condition, {Value, Value}},
    {Opcode::DifferentStorage, "diff", Category::Condition, {Value, Value}},
    {Opcode::Add, "add", Category::Value, {Value, Value}},
    {Opcode::Subtract, "sub", Category::Value, {Value, Value}},
    {Opcode::Multiply, "mul", Category::Value, {Value, Value}},
    {Opcode::Divide, "div", Category::Value, {Value, Value}},
    {Opcode::Power, "pow", Category::Value, {Value, Value}},
    {Opcode::Modulo, "mod", Category::Value, {Value, Value}},
    {Opcode::SlongConstant, "csl", Category::Value, {Slong}},
    {Opcode::DoubleConstant, "cdb", Category::Value, {Double}},
    {Opcode::StringConstant, "cst", Category::Value, {Text}},
    {Opcode::Braces, "braces", Category::Value, {Sentences}},
    {Opcode::Ubyte, "ubyte", Category::Value},
    {Opcode::Sbyte, "sbyte", Category::Value},
    {Opcode::Ushort, "ushort", Category::Value},
    {Opcode::Sshort, "sshort", Category::Value},
    {Opcode::Ulong, "ulong", Category::Value},
    {Opcode::Slong, "slong", Category::Value},
    {Opcode::Single, "single", Category::Value},
    {Opcode::Double, "double", Category::Value},
    {Opcode::Block, "block", Category::Value, {Value}},
    {Opcode::String, "string", Category::Value},
    {Opcode::CodeMarker, "code", Category::Command},
});

constexpr auto kByOpcode = [] {
    std::array<const OperatorInfo*, static_cast<std::size_t>(Opcode::CodeMarker) + 1> index{};
    for (const OperatorInfo& row : kOperators) index.at(static_cast<std::size_t>(row.opcode)) = &row;
    return index;
}();

}  // namespace

const OperatorInfo* findOperator(Word word) {
    return word >= 0 && word < std::ssize(kByOpcode) ? kByOpcode[word] : nullptr;
}

}  // namespace menagerie::yazoo
