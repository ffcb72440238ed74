"""The book's explorers, one module a topic. Each public function returns one explorer."""
