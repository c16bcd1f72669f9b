# Russian. This translation is model-written.

## Issues, by code

mannerly-invalid = Недопустимое значение
mannerly-required = Это поле обязательно для заполнения
mannerly-null = Это поле не может иметь значение null
mannerly-type = { $expected ->
    [string] Значение должно быть текстом
    [text] Значение должно быть текстом
    [password] Значение должно быть текстом
    [boolean] Значение должно быть true или false
    [integer] Значение должно быть целым числом
    [number] Значение должно быть числом
    [decimal] Значение должно быть десятичным числом
    [date] Значение должно быть датой, например 2026-12-31
    [time] Значение должно быть временем, например 14:30
    [datetime] Значение должно быть датой и временем со смещением от UTC, например 2026-12-31T14:30:00Z
    [list] Значение должно быть списком
    [object] Значение должно быть объектом
    [map] Значение должно быть объектом
   *[other] Значение должно иметь тип { $expected }
}
mannerly-parse = { $expected ->
    [boolean] Введите «yes» (да) или «no» (нет)
    [integer] Введите целое число
    [number] Введите число
    [decimal] Введите число
    [date] Введите дату, например 2026-12-31
    [time] Введите время, например 14:30
    [datetime] Введите дату и время со смещением от UTC, например 2026-12-31T14:30:00Z
   *[other] Не удалось распознать значение
}
mannerly-parse-ambiguous = Эту дату можно прочитать двояко. Начните с года, например 2026-12-31
mannerly-one_of = Значение не соответствует ни одному из допустимых вариантов
mannerly-unknown_field = Это поле здесь не предусмотрено
mannerly-unavailable = Не удалось выполнить проверку. Повторите попытку
mannerly-overflow = В результате слишком много цифр
mannerly-truthy = Укажите значение
mannerly-falsy = Значение должно быть пустым, нулём или false
mannerly-checked = Установите этот флажок
mannerly-unchecked = Снимите этот флажок
mannerly-empty = Поле должно быть пустым
mannerly-not_empty = Поле не должно быть пустым
mannerly-not_null = Укажите значение
mannerly-equal_to = Значение должно быть равно { $expected }
mannerly-not_equal_to = Значение не должно быть равно { $expected }
mannerly-element_of = Выберите одно из допустимых значений
mannerly-type_of = Значение должно иметь тип { $expected }
mannerly-less_than = Значение должно быть меньше { $expected }
mannerly-at_most = Значение должно быть не больше { $expected }
mannerly-greater_than = Значение должно быть больше { $expected }
mannerly-at_least = Значение должно быть не меньше { $expected }
mannerly-between = Значение должно быть от { $min } до { $max }
mannerly-multiple_of = Значение должно быть кратно { $expected }
mannerly-number_set = { $expected ->
    [natural] Значение должно быть целым числом не меньше 1
    [non_negative_integer] Значение должно быть целым числом не меньше 0
    [negative_integer] Значение должно быть целым числом меньше 0
    [non_positive_integer] Значение должно быть целым числом не больше 0
    [integer] Значение должно быть целым числом
    [positive_fraction] Значение должно быть положительным нецелым числом
    [negative_fraction] Значение должно быть отрицательным нецелым числом
    [fraction] Значение должно быть нецелым числом
   *[real] Значение должно быть числом
}
mannerly-numeric = Значение должно быть числом
mannerly-length_of = Введите ровно { $expected } { $expected ->
    [one] символ
    [few] символа
    [many] символов
   *[other] символа
}
mannerly-length_at_least = Введите минимум { $expected } { $expected ->
    [one] символ
    [few] символа
    [many] символов
   *[other] символа
}
mannerly-length_at_most = Можно ввести максимум { $expected } { $expected ->
    [one] символ
    [few] символа
    [many] символов
   *[other] символа
}
mannerly-length_of-items = Укажите ровно { $expected } { $expected ->
    [one] элемент
    [few] элемента
    [many] элементов
   *[other] элемента
}
mannerly-length_at_least-items = Укажите минимум { $expected } { $expected ->
    [one] элемент
    [few] элемента
    [many] элементов
   *[other] элемента
}
mannerly-length_at_most-items = Можно указать максимум { $expected } { $expected ->
    [one] элемент
    [few] элемента
    [many] элементов
   *[other] элемента
}
mannerly-length_of-bytes = Значение должно занимать ровно { $expected } { $expected ->
    [one] байт
    [few] байта
    [many] байт
   *[other] байта
}
mannerly-length_at_least-bytes = Значение должно занимать минимум { $expected } { $expected ->
    [one] байт
    [few] байта
    [many] байт
   *[other] байта
}
mannerly-length_at_most-bytes = Значение может занимать максимум { $expected } { $expected ->
    [one] байт
    [few] байта
    [many] байт
   *[other] байта
}
mannerly-regexp = Неверный формат
mannerly-email = Введите адрес электронной почты
mannerly-url = Введите веб-адрес, который начинается с http:// или https://
mannerly-unique = Элементы не должны повторяться
mannerly-unique-row = У другого элемента такое же значение
mannerly-required_keys = Обязательные ключи: { $expected }
mannerly-allowed_keys = Допустимы только эти ключи: { $expected }
mannerly-schema = Значение не соответствует схеме
mannerly-all_equal = Значения должны совпадать
mannerly-all_distinct = Все значения должны различаться
mannerly-ascending = Значения должны идти по возрастанию
mannerly-not = Это значение не разрешено
mannerly-assert = Это не согласуется с другими ответами
mannerly-remote = Это значение не принято
mannerly-exclusive = Один из этих вариантов исключает остальные. Снимите отметку с него или с остальных
mannerly-file = Этот файл больше недоступен. Удалите его и загрузите снова
mannerly-file-named = Файл «{ $name }» больше недоступен. Удалите его и загрузите снова
mannerly-file-size = Файл должен быть не больше { $size } { $unit ->
    [GB] ГБ
    [MB] МБ
    [KB] КБ
   *[B] Б
}
mannerly-file-type = Файл должен быть одного из этих типов: { $expected }
mannerly-file-empty = Файл пуст
mannerly-file-limit = Слишком много файлов ждут отправки. Отправьте форму или повторите попытку позже
mannerly-file-failed = Не удалось загрузить файл. Повторите попытку

## The report of a check

mannerly-report-root = (всё значение)
mannerly-report-warning = предупреждение
mannerly-report-expected = ожидалось
mannerly-report-found = получено

## The web page

mannerly-page-title = Форма
mannerly-page-submit = Отправить
mannerly-page-next = Далее
mannerly-page-back = Назад
mannerly-page-refresh = Обновить форму
mannerly-page-undo = Отменить
mannerly-page-redo = Вернуть
mannerly-page-progress = Шаги
mannerly-page-choose = Выберите…
mannerly-page-yes = Да
mannerly-page-no = Нет
mannerly-page-none = Нет значения
mannerly-page-offset = Часовой пояс
mannerly-page-row = Запись
mannerly-page-add = Добавить
mannerly-page-add-item = Добавить: { $item }
mannerly-page-remove = Удалить
mannerly-page-up = Переместить вверх
mannerly-page-down = Переместить вниз
mannerly-page-removed = Удалено
mannerly-page-moved-up = Перемещено вверх
mannerly-page-moved-down = Перемещено вниз
mannerly-page-pending = Проверка…
mannerly-page-passed = Проверено
mannerly-page-retry = Проверить снова
mannerly-page-summary = Возникла проблема
mannerly-page-done = Спасибо
mannerly-page-received = Ваши ответы получены.
mannerly-page-offline = Нет соединения. Введённые данные останутся на странице и будут проверены, когда оно восстановится.
mannerly-page-unsent = Ничего не отправлено: нет соединения. Повторите, когда оно восстановится.
mannerly-page-unknown = Соединение прервалось, и неизвестно, получена ли форма. Проверьте это, прежде чем отправлять её снова.
mannerly-page-unsaved = Последние изменения не сохранены в черновике. Форму можно отправить, но не закрывайте эту страницу.
mannerly-page-expired = Черновик устарел или не найден, поэтому форма открыта заново.
mannerly-page-unloaded = Сейчас не удалось загрузить черновик. Как только это станет возможно, он заполнит поля, которые вы оставите пустыми.
mannerly-page-outdated = Форма изменилась после открытия страницы, поэтому её нельзя отправить. Скопируйте нужное и перезагрузите страницу.
mannerly-page-changed = Форма изменилась после открытия страницы. Проверьте ответы перед отправкой.
mannerly-page-explain = Объяснение
mannerly-page-explain-field = Поле
mannerly-page-or = или
mannerly-page-search = Найти
mannerly-page-searching = Поиск…
mannerly-page-search-failed = Поиск не удался. Повторите попытку
mannerly-page-search-none = Ничего не найдено
mannerly-page-search-found = Найдено: { $count }
mannerly-page-search-more = Показаны только первые { $count }. Продолжайте ввод, чтобы сузить поиск
mannerly-page-count-limit = Можно ввести до { $count } { $count ->
    [one] символа
   *[other] символов
}
mannerly-page-count-left = { $count ->
    [one] Остался { $count } символ
    [few] Осталось { $count } символа
   *[many] Осталось { $count } символов
}
mannerly-page-count-over = { $count ->
    [one] { $count } лишний символ
    [few] { $count } лишних символа
   *[many] { $count } лишних символов
}
mannerly-page-file-limit = До { $size } { $unit ->
    [GB] ГБ
    [MB] МБ
    [KB] КБ
   *[B] Б
}
mannerly-page-uploading = Загрузка
mannerly-page-uploaded = Загружено
mannerly-page-cancel = Отмена
mannerly-page-upload-again = Повторить
mannerly-page-review = Проверьте ответы
mannerly-page-change = Изменить
mannerly-page-unanswered = Не указано
mannerly-page-again = Пароли не сохраняются между страницами. Введите их ещё раз перед отправкой
