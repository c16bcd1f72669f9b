## Issues, by code

mannerly-invalid = This value is not valid
mannerly-required = This field is required
mannerly-null = This field cannot be null
mannerly-type = { $expected ->
    [string] Must be text
    [text] Must be text
    [password] Must be text
    [boolean] Must be true or false
    [integer] Must be a whole number
    [number] Must be a number
    [decimal] Must be a decimal number
    [date] Must be a date such as 2026-12-31
    [time] Must be a time such as 14:30
    [datetime] Must be a date and time with an offset, such as 2026-12-31T14:30:00Z
    [list] Must be a list
    [object] Must be an object
    [map] Must be an object
   *[other] Must be of type { $expected }
}
mannerly-parse = { $expected ->
    [boolean] Enter yes or no
    [integer] Enter a whole number
    [number] Enter a number
    [decimal] Enter a number
    [date] Enter a date such as 2026-12-31
    [time] Enter a time such as 14:30
    [datetime] Enter a date and time with an offset, such as 2026-12-31T14:30:00Z
   *[other] This value could not be read
}
mannerly-parse-ambiguous = This date is ambiguous: it reads both ways. Put the year first, as in 2026-12-31
mannerly-one_of = Matches none of the allowed forms
mannerly-unknown_field = This field is not expected here
mannerly-unavailable = This could not be checked. Try again
mannerly-overflow = The result has too many digits
mannerly-truthy = A value is needed here
mannerly-falsy = Must be empty, zero or false
mannerly-checked = Must be ticked
mannerly-unchecked = Must not be ticked
mannerly-empty = Must be empty
mannerly-not_empty = Must not be empty
mannerly-not_null = A value is needed here
mannerly-equal_to = Must be { $expected }
mannerly-not_equal_to = Must not be { $expected }
mannerly-element_of = Choose one of the allowed values
mannerly-type_of = Must be of type { $expected }
mannerly-less_than = Must be less than { $expected }
mannerly-at_most = Must be at most { $expected }
mannerly-greater_than = Must be greater than { $expected }
mannerly-at_least = Must be at least { $expected }
mannerly-between = Must be between { $min } and { $max }
mannerly-multiple_of = Must be a multiple of { $expected }
mannerly-number_set = { $expected ->
    [natural] Must be a whole number from 1
    [non_negative_integer] Must be a whole number from 0
    [negative_integer] Must be a whole number below 0
    [non_positive_integer] Must be a whole number up to 0
    [integer] Must be a whole number
    [positive_fraction] Must be a positive number that is not whole
    [negative_fraction] Must be a negative number that is not whole
    [fraction] Must be a number that is not whole
   *[real] Must be a number
}
mannerly-numeric = Must be a number
mannerly-length_of = Must have exactly { $expected } { $expected ->
    [one] character
   *[other] characters
}
mannerly-length_at_least = Must have at least { $expected } { $expected ->
    [one] character
   *[other] characters
}
mannerly-length_at_most = Must have at most { $expected } { $expected ->
    [one] character
   *[other] characters
}
mannerly-length_of-items = Must have exactly { $expected } { $expected ->
    [one] entry
   *[other] entries
}
mannerly-length_at_least-items = Must have at least { $expected } { $expected ->
    [one] entry
   *[other] entries
}
mannerly-length_at_most-items = Must have at most { $expected } { $expected ->
    [one] entry
   *[other] entries
}
mannerly-length_of-bytes = Must take exactly { $expected } { $expected ->
    [one] byte
   *[other] bytes
}
mannerly-length_at_least-bytes = Must take at least { $expected } { $expected ->
    [one] byte
   *[other] bytes
}
mannerly-length_at_most-bytes = Must take at most { $expected } { $expected ->
    [one] byte
   *[other] bytes
}
mannerly-regexp = Is not in the expected format
mannerly-email = Must be an email address
mannerly-url = Must be a web address that starts with http:// or https://
mannerly-unique = Must not have the same entry twice
mannerly-unique-row = Another entry has the same value
mannerly-required_keys = Must have these keys: { $expected }
mannerly-allowed_keys = May have only these keys: { $expected }
mannerly-schema = Does not match the schema
mannerly-all_equal = These values must be the same
mannerly-all_distinct = These values must all differ
mannerly-ascending = These values must be in ascending order
mannerly-not = This value is not allowed
mannerly-assert = This does not fit the other answers
mannerly-remote = This value was not accepted
mannerly-exclusive = One of these rules out the others. Untick it, or untick the others
mannerly-file = This file is no longer available. Remove it and upload it again
mannerly-file-named = “{ $name }” is no longer available. Remove it and upload it again
mannerly-file-size = The file must be no larger than { $size } { $unit }
mannerly-file-type = The file must be of one of these types: { $expected }
mannerly-file-empty = The file is empty
mannerly-file-limit = Too many files are waiting to be submitted. Submit the form, or try again later
mannerly-file-failed = The file could not be uploaded. Try again

## The report of a check

mannerly-report-root = (the whole value)
mannerly-report-warning = warning
mannerly-report-expected = expected
mannerly-report-found = found

## The web page

mannerly-page-title = Form
mannerly-page-submit = Submit
mannerly-page-next = Next
mannerly-page-back = Back
mannerly-page-refresh = Update the form
mannerly-page-undo = Undo
mannerly-page-redo = Redo
mannerly-page-progress = Steps
mannerly-page-choose = Choose…
mannerly-page-yes = Yes
mannerly-page-no = No
mannerly-page-none = None
mannerly-page-offset = Time zone
mannerly-page-row = Entry
mannerly-page-add = Add
mannerly-page-add-item = Add { $item }
mannerly-page-remove = Remove
mannerly-page-up = Move up
mannerly-page-down = Move down
mannerly-page-removed = Removed
mannerly-page-moved-up = Moved up
mannerly-page-moved-down = Moved down
mannerly-page-pending = Checking…
mannerly-page-passed = Checked
mannerly-page-retry = Check again
mannerly-page-summary = There is a problem
mannerly-page-done = Thank you
mannerly-page-received = Your answers have been received.
mannerly-page-offline = You are offline. What you type is kept, and will be checked when the connection is back.
mannerly-page-unsent = Nothing was sent, because you are offline. Try again when the connection is back.
mannerly-page-unknown = The connection was lost, so it is not known whether the form was received. Check before you send it again.
mannerly-page-unsaved = Your latest changes are not saved as a draft. You can still submit, but keep this page open.
mannerly-page-expired = Your draft has expired or could not be found, so the form starts afresh.
mannerly-page-unloaded = Your draft could not be loaded just now. It will fill in what you leave blank as soon as it can.
mannerly-page-outdated = This form has changed since the page was opened, so it cannot be sent. Copy what you need, then reload the page.
mannerly-page-changed = This form has changed since the page was opened. Check your answers before you send it.
mannerly-page-explain = Explain
mannerly-page-explain-field = Field
mannerly-page-or = or
mannerly-page-search = Search
mannerly-page-searching = Searching…
mannerly-page-search-failed = The search did not work. Try again
mannerly-page-search-none = No results
mannerly-page-search-found = Results: { $count }
mannerly-page-search-more = Only the first { $count } are shown. Type more to narrow them down
mannerly-page-count-limit = You can enter up to { $count } { $count ->
    [one] character
   *[other] characters
}
mannerly-page-count-left = You have { $count } { $count ->
    [one] character
   *[other] characters
} remaining
mannerly-page-count-over = You have { $count } { $count ->
    [one] character
   *[other] characters
} too many
mannerly-page-file-limit = Up to { $size } { $unit }
mannerly-page-uploading = Uploading
mannerly-page-uploaded = Uploaded
mannerly-page-cancel = Cancel
mannerly-page-upload-again = Try again
mannerly-page-review = Check your answers
mannerly-page-change = Change
mannerly-page-unanswered = Not provided
mannerly-page-again = Passwords are not kept between pages. Enter them again before you submit
