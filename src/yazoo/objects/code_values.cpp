#include "yazoo/objects/code_values.hpp"

#include <fmt/core.h>

#include "yazoo/objects/define.hpp"
#include "yazoo/objects/operands.hpp"

namespace menagerie::yazoo {
namespace {

constexpr Word kNoBlock = -1;
/// A list could otherwise double on every pass of a loop.
constexpr std::size_t kMostCodes = std::size_t{1} << 20;

Word blockOf(const Value& value) { return value.form == Form::Dressed ? value.recipe->block : kNoBlock; }

Value dress(ObjectSpace& space, const Value& data, const SourceType& codes, Word block) {
    if (!data.hasSpan() && block == kNoBlock) return Value::ofType(codes.type, codes.paths);
    Value dressed = Value::ofForm(Form::Dressed);
    dressed.recipe = makeRecipe(space, codes.type, codes.paths, block);
    if (data.hasSpan()) {
        dressed.variable = data.variable;
        dressed.offset = data.offset;
        dressed.count = data.span().count;
    }
    return dressed;
}

}  // namespace

Recipe* makeRecipe(ObjectSpace& space, const Type* type, Cell* paths, Word block) {
    auto* recipe = space.heap.allocate<Recipe>(Kind::Recipe, 1);
    recipe->type = type;
    recipe->paths = paths;
    recipe->block = block;
    return recipe;
}

void requireCodes(const Value& value, std::size_t operand) {
    if (value.form == Form::Dressed) return;
    const Kind kind = value.form == Form::Type           ? value.type->kind
                      : dataOf(value, operand).hasSpan() ? value.variable->kind
                                                         : value.kind;
    if (kind != Kind::Composite) {
        fail(ErrorCode::NotComposite,
             fmt::format("the operand {} is {}, which has no code", subject(operand), describe(kind)));
    }
}

Value blockType(ObjectSpace& space, const Value& bytes) {
    const std::int64_t size = integerOf(bytes, 0);
    if (size < 0) fail(ErrorCode::InvalidBlockSize, fmt::format("a block cannot have {} bytes", size));
    if (size > kMaxCount) fail(ErrorCode::OutOfMemory, fmt::format("a block holds at most {} bytes", kMaxCount));
    return Value::ofType(space.types.block(size));
}

Value appendCodes(ObjectSpace& space, const Value& first, const Value& second) {
    requireCodes(first, 0);
    requireCodes(second, 1);
    std::vector<Code*> codes;
    std::vector<Scope*> scopes;
    for (const SourceType& part : {sourceTypeOf(space, first), sourceTypeOf(space, second)}) {
        for (std::size_t index = 0; index < part.type->codes.size(); ++index) {
            codes.push_back(part.type->codes[index]);
            scopes.push_back(pathOf(part.paths, index));
        }
    }
    if (codes.size() > kMostCodes) fail(ErrorCode::OutOfMemory, fmt::format("a type has at most {} codes", kMostCodes));
    return dress(space, first, {space.types.composite(codes), makePaths(space, scopes)}, kNoBlock);
}

Value substituteCodes(ObjectSpace& space, const Value& data, const Value& codes) {
    requireCodes(data, 0);
    requireCodes(codes, 1);
    return dress(space, data, sourceTypeOf(space, codes), blockOf(codes));
}

Value chooseBlock(ObjectSpace& space, const Value& function, const Value& number) {
    requireCodes(function, 0);
    const std::int64_t block = integerOf(number, 1);
    // No code has this block, just as none has a negative one.
    return dress(space, function, sourceTypeOf(space, function), block < 0 ? INT64_MAX : block);
}

}  // namespace menagerie::yazoo
