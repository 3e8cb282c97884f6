{{--
  Blade drops these lines, and adds others: $post->replies
--}}
<h1>{{ count($posts) }}</h1>
<x-card title="Threads">
  {{ $posts->first()->title }}
</x-card>
@foreach ($posts as $post)
  {{ $post->title }}
  @if (false)
    {{ $post->replies->count() }}
  @endif
  {{ $post->replies->count() }} {{-- LOOP replies --}}
  @include('byline')
@endforeach
