#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

namespace cavum {

/// Sorts by `key`, and equals keep their order. Clang warns of libstdc++ 12's own stable_sort.
template <class Item, class Key>
void sort_stably(std::vector<Item>& items, const Key& key) {
  std::vector<std::pair<std::decay_t<std::invoke_result_t<Key, const Item&>>, std::size_t>> order;
  order.reserve(items.size());
  for (const Item& item : items) order.emplace_back(std::invoke(key, item), order.size());
  std::ranges::sort(order);
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  for (const auto& place : order) sorted.push_back(std::move(items[place.second]));
  items = std::move(sorted);
}

}  // namespace cavum
