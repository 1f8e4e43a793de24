"""The os-ken switch tester's OpenFlow 1.3 cases, run against Bloomgate or Open vSwitch."""
