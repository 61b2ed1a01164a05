"""The investment plan in words, tables and charts."""
