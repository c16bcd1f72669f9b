# Japanese. This translation is model-written.

## Issues, by code

mannerly-invalid = この値は無効です
mannerly-required = この項目は必須です
mannerly-null = この項目に null は指定できません
mannerly-type = { $expected ->
    [string] 文字列を指定してください
    [text] 文字列を指定してください
    [password] 文字列を指定してください
    [boolean] true または false を指定してください
    [integer] 整数を指定してください
    [number] 数値を指定してください
    [decimal] 10進数の数値を指定してください
    [date] 2026-12-31 の形式で日付を指定してください
    [time] 14:30 の形式で時刻を指定してください
    [datetime] 2026-12-31T14:30:00Z の形式で時差を含む日時を指定してください
    [list] リストを指定してください
    [object] オブジェクトを指定してください
    [map] オブジェクトを指定してください
   *[other] { $expected } 型の値を指定してください
}
mannerly-parse = { $expected ->
    [boolean] yes（はい）または no（いいえ）を入力してください
    [integer] 整数を入力してください
    [number] 数値を入力してください
    [decimal] 数値を入力してください
    [date] 2026-12-31 の形式で日付を入力してください
    [time] 14:30 の形式で時刻を入力してください
    [datetime] 2026-12-31T14:30:00Z の形式で時差を含む日時を入力してください
   *[other] この値を読み取れませんでした
}
mannerly-parse-ambiguous = 月と日を区別できません。2026-12-31 のように年から入力してください
mannerly-one_of = 使用できる形式のいずれにも一致しません
mannerly-unknown_field = この項目はここでは指定できません
mannerly-unavailable = 確認できませんでした。もう一度お試しください
mannerly-overflow = 結果の桁数が多すぎます
mannerly-truthy = 値を入力してください
mannerly-falsy = 空、0、false のいずれかにしてください
mannerly-checked = チェックを入れてください
mannerly-unchecked = チェックを外してください
mannerly-empty = 空にしてください
mannerly-not_empty = 空にはできません
mannerly-not_null = 値を入力してください
mannerly-equal_to = { $expected } を指定してください
mannerly-not_equal_to = { $expected } 以外を指定してください
mannerly-element_of = 選択肢の中から選んでください
mannerly-type_of = { $expected } 型の値を指定してください
mannerly-less_than = { $expected } 未満にしてください
mannerly-at_most = { $expected } 以下にしてください
mannerly-greater_than = { $expected } より大きい値にしてください
mannerly-at_least = { $expected } 以上にしてください
mannerly-between = { $min } から { $max } の範囲で指定してください
mannerly-multiple_of = { $expected } の倍数にしてください
mannerly-number_set = { $expected ->
    [natural] 1 以上の整数を指定してください
    [non_negative_integer] 0 以上の整数を指定してください
    [negative_integer] 負の整数を指定してください
    [non_positive_integer] 0 以下の整数を指定してください
    [integer] 整数を指定してください
    [positive_fraction] 整数ではない正の数を指定してください
    [negative_fraction] 整数ではない負の数を指定してください
    [fraction] 整数ではない数を指定してください
   *[real] 数値を指定してください
}
mannerly-numeric = 数値を指定してください
mannerly-length_of = { $expected }文字で入力してください
mannerly-length_at_least = { $expected }文字以上で入力してください
mannerly-length_at_most = { $expected }文字以内で入力してください
mannerly-length_of-items = ちょうど{ $expected }件にしてください
mannerly-length_at_least-items = { $expected }件以上にしてください
mannerly-length_at_most-items = { $expected }件以内にしてください
mannerly-length_of-bytes = { $expected }バイトで入力してください
mannerly-length_at_least-bytes = { $expected }バイト以上で入力してください
mannerly-length_at_most-bytes = { $expected }バイト以内で入力してください
mannerly-regexp = 形式が正しくありません
mannerly-email = 有効なメールアドレスを入力してください
mannerly-url = http:// または https:// で始まる URL を入力してください
mannerly-unique = 同じ項目を重複して指定することはできません
mannerly-unique-row = 同じ値の項目が他にあります
mannerly-required_keys = 次のキーが必要です: { $expected }
mannerly-allowed_keys = 使用できるキーは次のとおりです: { $expected }
mannerly-schema = スキーマに一致しません
mannerly-all_equal = 値が一致しません
mannerly-all_distinct = それぞれ異なる値にしてください
mannerly-ascending = 値が昇順になるようにしてください
mannerly-not = この値は使用できません
mannerly-assert = 他の回答と整合しません
mannerly-remote = この値は受け付けられませんでした
mannerly-exclusive = 他の項目と同時に選べない項目があります。どちらかの選択を外してください
mannerly-file = このファイルは利用できなくなりました。削除して、もう一度アップロードしてください
mannerly-file-named = 「{ $name }」は利用できなくなりました。削除して、もう一度アップロードしてください
mannerly-file-size = ファイルは{ $size } { $unit }以下にしてください
mannerly-file-type = ファイルの種類は次のいずれかにしてください：{ $expected }
mannerly-file-empty = ファイルが空です
mannerly-file-limit = 未送信のファイルが多すぎます。フォームを送信するか、後でもう一度お試しください
mannerly-file-failed = ファイルをアップロードできませんでした。もう一度お試しください

## The report of a check

mannerly-report-root = （値全体）
mannerly-report-warning = 警告
mannerly-report-expected = 期待される値
mannerly-report-found = 実際の値

## The web page

mannerly-page-title = フォーム
mannerly-page-submit = 送信
mannerly-page-next = 次へ
mannerly-page-back = 戻る
mannerly-page-refresh = フォームを更新
mannerly-page-undo = 元に戻す
mannerly-page-redo = やり直す
mannerly-page-progress = ステップ
mannerly-page-choose = 選択してください
mannerly-page-yes = はい
mannerly-page-no = いいえ
mannerly-page-none = なし
mannerly-page-offset = タイムゾーン
mannerly-page-row = 項目
mannerly-page-add = 追加
mannerly-page-add-item = { $item }を追加
mannerly-page-remove = 削除
mannerly-page-up = 上へ移動
mannerly-page-down = 下へ移動
mannerly-page-removed = 削除しました
mannerly-page-moved-up = 上へ移動しました
mannerly-page-moved-down = 下へ移動しました
mannerly-page-pending = 確認中…
mannerly-page-passed = 確認済み
mannerly-page-retry = 再確認
mannerly-page-summary = 問題があります
mannerly-page-done = ありがとうございました
mannerly-page-received = 入力内容を受け付けました。
mannerly-page-offline = オフラインです。入力内容は保持され、接続が戻ると確認されます。
mannerly-page-unsent = オフラインのため送信されていません。接続が戻ってからもう一度お試しください。
mannerly-page-unknown = 接続が切れたため、フォームが届いたかどうか不明です。再送信する前にご確認ください。
mannerly-page-unsaved = 最新の変更は下書きに保存されていません。送信はできますが、このページは開いたままにしてください。
mannerly-page-expired = 下書きの期限が切れたか、見つからないため、最初からの入力になります。
mannerly-page-unloaded = 下書きを現在読み込めません。読み込め次第、未入力の項目に反映されます。
mannerly-page-outdated = ページを開いた後にフォームが変更されたため、送信できません。必要な内容をコピーしてから、ページを再読み込みしてください。
mannerly-page-changed = ページを開いた後にフォームが変更されました。送信する前に入力内容を確認してください。
mannerly-page-explain = 判定の詳細
mannerly-page-explain-field = フィールド
mannerly-page-or = または
mannerly-page-search = 検索
mannerly-page-searching = 検索中…
mannerly-page-search-failed = 検索できませんでした。もう一度お試しください
mannerly-page-search-none = 該当なし
mannerly-page-search-found = 検索結果：{ $count }件
mannerly-page-search-more = 最初の{ $count }件のみ表示しています。続けて入力すると絞り込めます
mannerly-page-count-limit = { $count }文字まで入力できます
mannerly-page-count-left = 残り{ $count }文字です
mannerly-page-count-over = { $count }文字超過しています
mannerly-page-file-limit = { $size } { $unit }まで
mannerly-page-uploading = アップロード中
mannerly-page-uploaded = アップロード済み
mannerly-page-cancel = キャンセル
mannerly-page-upload-again = 再試行
mannerly-page-review = 入力内容の確認
mannerly-page-change = 変更
mannerly-page-unanswered = 未入力
mannerly-page-again = パスワードはページ間で保持されません。送信する前にもう一度入力してください
