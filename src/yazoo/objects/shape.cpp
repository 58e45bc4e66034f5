#include "yazoo/objects/shape.hpp"

#include <algorithm>

#include "yazoo/objects/tracer.hpp"

namespace menagerie::yazoo {

Shape::Shape(const Type* shapeType, bool isClipped, std::vector<Member> members)
    : type(shapeType), clipped(isClipped), members_(std::move(members)) {
    first = members_.data();
    size = static_cast<std::uint32_t>(members_.size());
    for (const Member& member : members_) idBits[byteOf(member.id)] |= bitOf(member.id);
    updateKeys();
    while (plainPrefix < size && first[plainPrefix].isPlain() && first[plainPrefix].isVisible()) ++plainPrefix;
    if (clipped) idBits.fill(UINT8_MAX);
    // A pending member counts, since a define's steps see it.
    const auto hidden =
        std::ranges::count_if(members_, [](const Member& member) { return member.has(Member::kIsHidden); });
    if (size - hidden == 1 && first->isVisible() && first->has(Member::kIsWide)) {
        elementKind = first->fixed;
        layout = elementKind != Kind::None ? ArrayLayout::Fixed : ArrayLayout::Linked;
        if (first->has(Member::kIsProxy)) layout = ArrayLayout::Proxy;
    }
}

void Shape::trace(Tracer& tracer) const {
    tracer.mark(type);
    tracer.mark(successor);
    for (const Member& member : members_) tracer.mark(member.restriction);
}

std::size_t Shape::footprint() const {
    constexpr std::size_t kBytesPerLookupEntry = 48;
    return sizeof(Shape) + members_.size() * (sizeof(Member) + (isPrivate() ? kBytesPerLookupEntry : 0));
}

std::uint32_t Shape::find(Word id) const {
    if (isPrivate()) {
        const auto found = lookup_->positions.find(id);
        return found == lookup_->positions.end() ? kNoMember : found->second;
    }
    const auto found = std::ranges::find(members_, id, &Member::id);
    return found == members_.end() ? kNoMember : static_cast<std::uint32_t>(found - members_.begin());
}

void Shape::updateKeys() {
    for (std::uint32_t position = 0; position < keys.size(); ++position)
        keys[position] = position < size ? first[position].key() : 0;
    for (std::size_t position = std::min<std::size_t>(size, keys.size()); position-- > 0;)
        positions[hashOf(first[position].id)] = static_cast<std::uint8_t>(position);
}

void Shape::rebuildPositions() {
    lookup_->positions.clear();
    for (std::uint32_t position = 0; position < size; ++position) {
        lookup_->positions.emplace(members_[position].id, position);
    }
}

void Shape::makePrivate() {
    lookup_ = std::make_unique<Lookup>();
    rebuildPositions();
    plainPrefix = 0;
    layout = ArrayLayout::None;
    elementKind = Kind::None;
    idBits.fill(UINT8_MAX);
}

void Shape::forgetTotalsFrom(std::uint32_t position) const {
    if (isPrivate() && lookup_->indexTotals.size() > position) lookup_->indexTotals.resize(position);
}

void Shape::append(const Member& member) {
    members_.push_back(member);
    first = members_.data();
    lookup_->positions.emplace(member.id, size++);
    if (size <= keys.size()) updateKeys();
}

void Shape::replace(std::uint32_t position, const Member& member) {
    members_[position] = member;
    if (position < keys.size()) updateKeys();
    forgetTotalsFrom(position);
}

void Shape::erase(std::uint32_t position) {
    const Word id = members_[position].id;
    const bool wasFound = find(id) == position;
    members_.erase(members_.begin() + position);
    --size;
    updateKeys();
    forgetTotalsFrom(position);
    if (wasFound) lookup_->positions.erase(id);
    for (std::uint32_t moved = position; moved < size; ++moved) {
        // Unnamed members share the ID 0, which stands for the first of them.
        std::uint32_t& entry = lookup_->positions.try_emplace(members_[moved].id, moved).first->second;
        entry = std::min(entry, moved);
    }
}

}  // namespace menagerie::yazoo
