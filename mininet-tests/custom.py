"""Adds the Bloomgate switch to Mininet's own command line.

sudo mn --custom mininet-tests/custom.py --switch bloomgate,tcam=2000 --controller remote
"""

import os
import sys

# Mininet runs this file's text, which leaves __file__ unset.
sys.path.insert(0, os.path.dirname(os.path.abspath(sys._getframe().f_code.co_filename)))

from bloomgate_mininet.switch import BloomgateSwitch

switches = {"bloomgate": BloomgateSwitch}
