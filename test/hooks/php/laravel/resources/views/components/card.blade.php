<div>{{ $title }} {{ $slot }}</div>
