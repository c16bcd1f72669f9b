pin-short = Mindestens { $expected } Ziffern
