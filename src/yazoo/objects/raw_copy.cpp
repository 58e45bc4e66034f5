#include <fmt/core.h>

#include <cstring>
#include <string>

#include "yazoo/objects/columns.hpp"
#include "yazoo/objects/copy.hpp"
#include "yazoo/objects/operands.hpp"
#include "yazoo/objects/place.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

/// The room that a left side has for bytes.
struct Room {
    std::uint64_t fixedBytes = 0;
    bool hasString = false;

    void add(const Variable& primitive, std::uint64_t count) {
        if (primitive.kind != Kind::String) fixedBytes += count * primitive.elementBytes();
        hasString = hasString || (primitive.kind == Kind::String && count > 0);
    }
};

Room roomIn(const ObjectSpace& space, const Span& span) {
    Room room;
    LeafWalk walk(space, span);
    while (const std::optional<Span> run = walk.next()) room.add(*run->variable, run->count);
    return room;
}

/// The room in a new instance of `column`, whose proxies are void.
Room roomInNewElement(Variable& column) {
    Room room;
    std::vector<std::pair<const Variable*, std::uint64_t>> open{{&column, 1}};
    while (!open.empty()) {
        const auto [variable, count] = open.back();
        open.pop_back();
        if (isPrimitive(variable->kind)) room.add(*variable, count);
        if (variable->kind != Kind::Composite) continue;
        for (std::uint32_t position = 0; position < variable->shape->size; ++position) {
            const Slot& slot = variable->slots[position];
            if (slot.ownsTarget() && variable->shape->member(position).isVisible()) {
                open.emplace_back(slot.target, count * slot.indices());
            }
        }
    }
    return room;
}

std::string bytesOf(ObjectSpace& space, const Value& data) {
    const std::uint64_t size = byteSize(space, data);
    space.heap.requireRoom(size);
    std::string bytes;
    bytes.reserve(size);
    LeafWalk walk(space, spanOfData(space, data));
    while (const std::optional<Span> run = walk.next()) {
        const Variable& variable = *run->variable;
        if (variable.kind != Kind::String) {
            bytes.append(reinterpret_cast<const char*>(variable.element(run->offset)),
                         run->count * variable.elementBytes());
            continue;
        }
        for (std::uint32_t index = 0; index < run->count; ++index) bytes += viewOf(variable.text(run->offset + index));
    }
    return bytes;
}

void writeBytes(ObjectSpace& space, const Span& target, std::string_view bytes, std::size_t leftOver) {
    LeafWalk walk(space, target);
    while (const std::optional<Span> run = walk.next()) {
        const Variable& variable = *run->variable;
        if (variable.kind != Kind::String) {
            const std::size_t size = run->count * variable.elementBytes();
            std::memcpy(variable.element(run->offset), bytes.data(), size);
            bytes.remove_prefix(size);
            continue;
        }
        for (std::uint32_t index = 0; index < run->count; ++index) {
            variable.text(run->offset + index) = makeText(space.heap, bytes.substr(0, leftOver));
            bytes.remove_prefix(std::exchange(leftOver, 0));
        }
    }
}

[[noreturn]] void failSizes(std::string_view left, std::size_t right) {
    fail(ErrorCode::UnequalDataSizes,
         fmt::format("the left side takes {} bytes and the right side has {}", left, right));
}

void resizeToHold(ObjectSpace& space, const Place& place, std::size_t bytes) {
    const Room element = roomInNewElement(*place.value().variable);
    const std::uint64_t share = element.fixedBytes * place.owner.count;
    if (element.hasString || share == 0) return;
    if (bytes % share != 0) failSizes(fmt::format("a multiple of {}", share), bytes);
    resizeMember(space, place.owner, place.position, bytes / share);
}

}  // namespace

std::uint64_t byteSize(const ObjectSpace& space, const Value& data) {
    if (data.kind == Kind::String) return viewOf(data.read<Text*>()).size();
    if (isNumeric(data.kind)) return scalarBytes(data.kind);
    std::uint64_t size = 0;
    LeafWalk walk(space, data.span());
    while (const std::optional<Span> run = walk.next()) {
        const Variable& variable = *run->variable;
        if (variable.kind != Kind::String) {
            size += run->count * variable.elementBytes();
            continue;
        }
        for (std::uint32_t index = 0; index < run->count; ++index)
            size += viewOf(variable.text(run->offset + index)).size();
    }
    return size;
}

void forceEquate(ObjectSpace& space, Value& left, const Value& right) {
    const auto target = [&] { return dataOf(left.form == Form::Place ? Place::of(left).value() : left, 0).span(); };
    if (left.kind == Kind::String && right.kind == Kind::Composite) {
        if (const std::optional<Span> run = scalarsOf(right.span()); run && isNumeric(run->variable->kind)) {
            return left.write(makeText(space.heap, {reinterpret_cast<const char*>(runOf(*run).data),
                                                    run->count * run->variable->elementBytes()}));
        }
    }
    Room room = roomIn(space, target());
    const std::string bytes = bytesOf(space, dataOf(right, 1));
    if (left.form == Form::Place && left.has(Value::kStar) && !room.hasString && room.fixedBytes != bytes.size()) {
        resizeToHold(space, Place::of(left), bytes.size());
        room = roomIn(space, target());
    }
    if (room.hasString ? bytes.size() < room.fixedBytes : bytes.size() != room.fixedBytes) {
        failSizes(fmt::format("{}{}", room.hasString ? "at least " : "", room.fixedBytes), bytes.size());
    }
    writeBytes(space, target(), bytes, bytes.size() - room.fixedBytes);
}

}  // namespace menagerie::yazoo
